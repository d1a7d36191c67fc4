# @package _global_
# Check dispatches or claimed costs.
pipeline:
  name: verify

dispatch: null  # a file of one or several, or a list of MW
claimed: null  # $/h
reported: {}  # the mean, max, std and trials that go with it
claims: null  # a table of claimed costs
