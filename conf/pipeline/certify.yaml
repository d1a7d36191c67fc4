# @package _global_
# Write a proof of the lower bound, and a program that checks it.
pipeline:
  name: certify

bound_seconds: 60.0
