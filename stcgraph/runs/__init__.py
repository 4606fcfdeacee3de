"""What users hold: runs and their rounds, which join a trace to its drawings and files."""
