"""Two pools of an exercise's variants: those that practice may show, and those kept for graded work.

Work in progress relies on the split, so a release should not move it.
"""
