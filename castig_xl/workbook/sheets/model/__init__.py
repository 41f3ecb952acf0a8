"""The Model sheet: the tables as written, and the cells of them that formulas read."""
