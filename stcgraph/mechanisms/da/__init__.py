"""Deferred acceptance (Gale and Shapley 1962), with either side proposing."""
