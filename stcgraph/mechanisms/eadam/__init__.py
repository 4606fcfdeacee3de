"""Efficiency-adjusted deferred acceptance (Kesten 2010)."""
