"""Binary error-correcting block codes."""
