"""Reading files: decode, split, find the table, read the dates, read the numbers."""
