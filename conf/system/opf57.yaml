# Optimal power flow: 57 buses, 33 controls.
name: opf57
load_vmax: null  # the upper limit of load voltages, per-unit; null is 1.06
