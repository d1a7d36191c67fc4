# 30 buses, 6 units, AC power flow.
name: ieee30
