"""Penalised quasi-maximum likelihood, and the average of models that rests on it."""
