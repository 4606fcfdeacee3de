"""The second stage: rules that say how a grid is laid out and what each column is."""
