# L-SHADE, with its authors' settings.
name: lshade
pop_size: null  # starting size; null: 18 x units
memory: 6  # H: remembered pairs of F and CR
greed: 0.11  # p: the share of best members that lead
archive_rate: 2.6  # archive size over population size
iterations: null  # stop after this many, if the budget lasts
