"""A variant's marking scheme: every value of the working, and how each follows from earlier ones."""
