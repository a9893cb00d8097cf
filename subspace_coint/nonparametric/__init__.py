"""Bierens' nonparametric method."""
