"""Hard-decision channels."""
