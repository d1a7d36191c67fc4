# @package _global_
# Serve the MLflow UI on loopback.
pipeline:
  name: ui

port: 5000
