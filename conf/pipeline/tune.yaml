# @package _global_
# Search an algorithm's parameters with Optuna.
pipeline:
  name: tune

systems: null  # several, to find one setting for all; null is `system` alone
n_points: 50  # a TPE study's total size
storage: null  # an Optuna storage URL; null is SQLite in the tracking folder
by_hypervolume: false  # judge whole fronts; a multi-objective algorithm turns it on
steps: 11  # then, the weights that a single-objective algorithm sweeps
resume: true  # take up an interrupted run
