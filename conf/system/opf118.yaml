# Optimal power flow: 118 buses, 130 controls.
name: opf118
load_vmax: null  # the upper limit of load voltages, per-unit; null is 1.06
