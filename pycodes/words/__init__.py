"""The forms of a word: text, bits, packed, and streams of bytes."""
