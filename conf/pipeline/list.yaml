# @package _global_
# Show these lists.
pipeline:
  name: list
