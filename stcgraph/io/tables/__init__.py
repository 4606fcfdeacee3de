"""Markets and matchings as tables: CSV, TSV, workbooks and DataFrames."""
