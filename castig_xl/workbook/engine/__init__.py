"""Formulas, pages and the .xlsx file. Nothing here knows of structures."""
