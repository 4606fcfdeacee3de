"""Readers and writers of markets, matchings and tables."""
