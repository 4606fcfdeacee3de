"""A file or a folder for each mechanism, and the `registry` that lists them."""
