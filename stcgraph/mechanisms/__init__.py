"""The public mechanisms: they check their arguments, call an engine and return a `Run`."""
