# Adnan et al.: multi-objective evolutionary programming.
names: [moep]
