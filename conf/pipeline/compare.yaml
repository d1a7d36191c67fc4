# @package _global_
# Rank algorithms at equal budgets, with tests and a report.
pipeline:
  name: compare

algos: null  # null is all the heuristics
systems: null  # null is `system` alone
proposed: null  # the label of the method to test against each other one
claims: null  # a table of published costs, to quote beside the results
within: null  # the gap of the success plot; null is automatic
by_hypervolume: false  # judge whole fronts; a multi-objective algorithm turns it on
steps: 11  # then, the weights that a single-objective algorithm sweeps
resume: true  # take up an interrupted run
