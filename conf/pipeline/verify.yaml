# @package _global_
# Check a dispatch or a claimed cost.
pipeline:
  name: verify

dispatch: null  # a file, or a list of MW
claimed: null  # $/h
reported: {}  # the mean, max, std and trials that go with it
