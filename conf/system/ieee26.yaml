# 26 buses, 6 units, AC power flow.
name: ieee26
