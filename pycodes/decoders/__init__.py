"""Decoders. They see a code only through its maps and tables."""
