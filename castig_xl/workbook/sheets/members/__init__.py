"""The Members sheet, and the properties that it reads from the Model sheet."""
