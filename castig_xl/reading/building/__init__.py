"""From the tables to the parts of a model, with one module a table."""
