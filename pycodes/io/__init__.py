"""Matrix files and saved codes."""
