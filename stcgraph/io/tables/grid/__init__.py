"""The first stage: from a file or a DataFrame to rows of text."""
