# No change. Add keys such as case.outage=[3] or case.load_scale=1.1.
name: base
