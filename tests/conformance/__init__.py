"""One suite that every method in the table must pass, with each of its options."""
