# A MATPOWER case: system.path.
name: matpower
path: null
ignore: null  # unused fields that have no bearing on the answer
