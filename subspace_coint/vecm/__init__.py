"""Johansen's method: the fit, lag choice, rank tests, restrictions and the bootstrap."""
