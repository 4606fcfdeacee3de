"""A run, and what any mechanism's rounds, sentences and pictures must offer. It names none."""
