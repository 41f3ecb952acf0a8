"""Exercises as files: handing them out to a class, and marking what comes back."""
