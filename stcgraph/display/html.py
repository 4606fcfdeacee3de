"""Markets, matchings and verdicts in a notebook."""

from stcgraph.display.markup import table_html as table_html
