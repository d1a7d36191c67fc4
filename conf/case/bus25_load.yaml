# The active load at bus 25 is case.load_mw.
name: bus25_load
load_bus: 25
load_mw: 100
