"""Reference optima and lower bounds. docs/exact.md explains why the bounds are valid."""
