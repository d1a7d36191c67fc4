# Cuckoo search.
name: cs
pop_size: 50  # nests
pa: 0.25  # chance that discovery leaves a coordinate alone
beta: 1.5  # Levy exponent; smaller gives longer flights
alpha: 0.01  # step scale of a flight
iterations: null  # stop after this many, if the budget lasts
