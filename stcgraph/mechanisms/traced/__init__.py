"""A user's own mechanism, known only by the matching after each of its rounds."""
