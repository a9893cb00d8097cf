"""Checked samples, deterministic terms, Hankel builders, file reading and example data."""
