"""Reading what a student typed. Nothing here knows whether it is right."""
