"""The Loading sheet, and the loads that it gathers from the Model sheet."""
