# @package _global_
# Find and judge the front between two objectives.
pipeline:
  name: pareto

steps: 11  # the weights from 0 to 1 that a single-objective algorithm sweeps
by_hypervolume: false  # true sweeps them within one budget, as compare does
resume: true  # take up an interrupted run
