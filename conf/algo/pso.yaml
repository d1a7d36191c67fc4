# Global-best particle swarm.
name: pso
pop_size: 50  # particles
inertia_start: 0.9  # inertia weight at the start
inertia_end: 0.4  # inertia weight at the end
cognitive: 2.0  # pull towards the particle's own best
social: 2.0  # pull towards the swarm's best
max_speed: 0.5  # largest step, as a share of the unit's range
iterations: null  # stop after this many, if the budget lasts
