"""Saved runs: `record` writes one, and `replay` loads it by running it again."""
