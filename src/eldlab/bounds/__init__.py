"""Reference optima and lower bounds. docs/methods/exact.md explains why the bounds are valid."""
