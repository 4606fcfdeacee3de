"""Time and memory. Run one with `python -m tests.benchmarks.<name>`."""
