# @package _global_
# Search an algorithm's parameters with Optuna.
pipeline:
  name: tune

n_points: 50  # a TPE study's total size
storage: null  # an Optuna storage URL; null is SQLite in the tracking folder
resume: true  # take up an interrupted run
