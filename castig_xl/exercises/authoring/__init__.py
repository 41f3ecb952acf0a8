"""An exercise as its author wrote it: its settings, and the drawing of its parameters."""
