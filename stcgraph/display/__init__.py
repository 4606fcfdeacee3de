"""Markets, matchings and verdicts as tables: plain rows, HTML and LaTeX."""
