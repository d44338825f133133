"""Plans: immutable descriptions of maps, decoders and channels that every backend can run.

A plan's `cost` is a rough time for one word in C, in nanoseconds. It only sizes the slices that
keep each call short.
"""
