"""Markets that are written as lists and not as tables."""
