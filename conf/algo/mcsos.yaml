# Chaos-embedded symbiotic organisms search.
name: mcsos
pop_size: 20  # organisms
p: 0.2  # break point of the piecewise map
local_steps: 100  # most steps in one chaotic local search
iterations: null  # stop after this many, if the budget lasts
