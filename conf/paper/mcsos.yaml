# Zamani et al.: chaotic symbiotic organisms search.
names: [mcsos]
