"""What a code can do, worked out from its matrices and tables."""
