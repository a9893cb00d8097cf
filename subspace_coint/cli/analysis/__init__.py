"""The `analyze` command: first the findings, then a file for each section of its report."""
