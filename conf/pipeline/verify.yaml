# @package _global_
# Check dispatches or claimed costs.
pipeline:
  name: verify

table: null  # a table of costs or dispatches, as it is pasted; the system is then optional
title: null  # of the report
dispatch: null  # a file of one or several, or a list of MW
claimed: null  # $/h
claimed_emission: null  # that of the same dispatch
reported: {}  # the mean, max, std and trials that go with it
claims: null  # a table of claimed costs
