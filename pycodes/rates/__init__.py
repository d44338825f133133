"""Error rates: exact, estimated and simulated."""
