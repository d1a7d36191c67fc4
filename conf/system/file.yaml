# Your own tables, with a demand; system=units.csv is short for this.
name: file
units: null  # a text table, a workbook, or a JSON, MATLAB, GAMS or AMPL file
columns: null  # the columns in order, where the header does not settle them
loss: null  # B or its diagonal, then optionally B0 and B00
loss_base: null  # the MVA base, if those are per-unit
buses: null  # with branches: an AC network in place of the loss formula
branches: null
textbook_tolerance: 1.0e-4  # per-unit; for q_limits=saadat
encoding: null  # of the text files, such as gbk; null is detected
ignore: null  # unused columns, rows or variables that have no bearing on the answer
controls: null  # for an optimal power flow: voltages, or a table of controls
load_vmax: null  # its upper limit of load voltages, per-unit; null is as in the data
