# Awais, Malik and Ahmad: artificial algae.
names: [aaa]
