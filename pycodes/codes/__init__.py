"""Codes: the general kinds, one module for each family, and the constructions."""
