# Optimal power flow: 30 buses, 24 controls.
name: opf30
load_vmax: null  # the upper limit of load voltages, per-unit; null is 1.05
