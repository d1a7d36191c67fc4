# Artificial algae with multi-light-source movement.
name: aaa
pop_size: 80  # colonies
shear_force: 2.0  # K: the step factor is K minus friction
energy_loss: 0.02  # e: energy spent per failed move
adaptation: 0.7  # Ap: chance that the most starved colony adapts
light: multi  # three light sources, or the original
iterations: null  # stop after this many, if the budget lasts
