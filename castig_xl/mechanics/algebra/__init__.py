"""The two kinds of arithmetic, floats and closed forms, behind one protocol."""
