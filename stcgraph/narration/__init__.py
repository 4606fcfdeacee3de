"""Rounds and outcomes in plain sentences, generated from their state."""
