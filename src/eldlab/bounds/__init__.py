"""Reference optima and lower bounds. docs/guides/exact.md explains why the bounds are valid."""
