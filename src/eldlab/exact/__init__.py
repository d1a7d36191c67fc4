"""Reference optima: proved by branch and bound, or found by gradient descent on a network.

docs/exact.md explains the method and why the bound is valid.
"""
