"""Speed and memory, side by side with other libraries. Run `make bench`."""
