# @package _global_
# Trace the trade-off between two objectives.
pipeline:
  name: pareto

steps: 11  # weights from 0 to 1
resume: true  # take up an interrupted run
