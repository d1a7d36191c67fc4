# @package _global_
# Run a tracked run again.
pipeline:
  name: repeat

run_id: null
