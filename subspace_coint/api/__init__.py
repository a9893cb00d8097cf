"""The public functions, their labelled results, and the one table of methods."""
