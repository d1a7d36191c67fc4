# Evolutionary programming.
name: ep
pop_size: 20  # parents
beta: 0.03  # step size, as a share of the range
step_range: limits  # the range is the unit's, or the population's spread
tolerance: null  # stop when all parents are this close in value
mutation: classical  # Gaussian, Cauchy, or the better of one of each
opponents: null  # tournament size; null keeps the best
iterations: null  # stop after this many, if the budget lasts
