"""The innovations-form model that every estimator returns, and all that follows from it."""
