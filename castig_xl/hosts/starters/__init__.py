"""Workbooks that call the cell functions: the starters, the tour and the files in sheets/."""
