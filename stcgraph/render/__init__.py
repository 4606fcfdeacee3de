"""A `Scene` in, and SVG or a matplotlib figure out. Nothing here knows of markets or rounds."""
