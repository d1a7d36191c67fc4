# The proved optimum, by branch and bound; on a network, a local optimum by SLSQP.
name: exact
gap: 0.001  # stop when the bound is this close; 0.001 follows the objective's size
time_limit: 60.0  # seconds, after which the remaining gap is reported
