"""The Checks sheet, and its watch on edits to the Model sheet."""
