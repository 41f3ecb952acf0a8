"""The sheets of a live workbook, and what each is worked out from."""
