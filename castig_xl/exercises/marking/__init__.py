"""From entries to marks and feedback, with follow-through."""
