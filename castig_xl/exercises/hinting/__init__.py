"""A hint for each step: which free body and which equation. Hints never look at a force or an answer."""
