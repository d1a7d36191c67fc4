# @package _global_
# Rerun a paper's experiments and judge its claims.
pipeline:
  name: reproduce

quick: false  # few trials
resume: true  # take up an interrupted run
