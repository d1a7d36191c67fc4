# @package _global_
# Serve a page on loopback, on which a reviewer checks a pasted table.
pipeline:
  name: review

port: 5001
