"""Verdicts on any matching, from the definitions. Nothing here is shared with the engines."""
