# @package _global_
# Run one algorithm on one system.
pipeline:
  name: solve
