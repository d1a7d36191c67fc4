# A MATPOWER case; system=case57.m is short for this.
name: matpower
path: null
ignore: null  # unused fields that have no bearing on the answer
controls: null  # for an optimal power flow: voltages, or a table of controls
load_vmax: null  # its upper limit of load voltages, per-unit; null is as in the data
