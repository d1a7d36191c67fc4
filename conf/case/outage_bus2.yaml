# The unit at bus 2 is out. On ieee26 this is infeasible.
name: outage_bus2
outage_bus: 2
