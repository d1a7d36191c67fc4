# Karaboga's artificial bee colony.
name: abc
pop_size: 40  # food sources
limit: null  # failures before a scout; null: sources x units
iterations: null  # stop after this many, if the budget lasts
