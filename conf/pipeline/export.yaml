# @package _global_
# Copy a built-in system's tables, as templates.
pipeline:
  name: export
