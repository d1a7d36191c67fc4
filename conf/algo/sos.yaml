# Symbiotic organisms search: mutualism, commensalism and parasitism.
name: sos
pop_size: 20  # organisms
iterations: null  # stop after this many, if the budget lasts
