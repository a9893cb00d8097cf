"""Null distributions of the rank tests: the tables, and the program that makes them."""
