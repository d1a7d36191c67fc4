"""A local optimum on an AC network, and a bound by convex relaxation."""
