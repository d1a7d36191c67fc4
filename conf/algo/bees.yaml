# Pham's Bees Algorithm.
name: bees
pop_size: 20  # ns: scout bees
sites: 10  # m: sites searched
elite_sites: 3  # e: the best of those
elite_recruits: 20  # nep: bees sent to each elite site
recruits: 8  # nsp: bees sent to each other site
patch_start: 1.0  # ngh at the start, as a share of the range
patch_end: 0.01  # ngh at the end
iterations: null  # stop after this many, if the budget lasts
