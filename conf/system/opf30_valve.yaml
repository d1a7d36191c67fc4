# Optimal power flow: 30 buses, 24 controls, valve points.
name: opf30_valve
load_vmax: null  # the upper limit of load voltages, per-unit; null is 1.05
