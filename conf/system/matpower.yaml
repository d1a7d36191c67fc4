# A MATPOWER case: system.path.
name: matpower
path: null
