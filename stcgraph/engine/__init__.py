"""Algorithms: a market in, a plain trace out. No drawing and no files."""
