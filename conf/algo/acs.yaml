# Artificial cooperative search between two superorganisms.
name: acs
pop_size: 30  # members of each of the two superorganisms
p: 0.1  # cooperation: about p/2 of the coordinates move
iterations: null  # stop after this many, if the budget lasts
