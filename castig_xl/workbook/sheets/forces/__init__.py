"""The Forces sheet, and its two kinds of row: the stations of members, and restraints."""
