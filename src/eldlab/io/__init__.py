"""Read users' files, in three steps: `formats`, then `tables`, then `meanings`.

The modules beside those are what the steps share: sheets and scripts, which remember the cells
that were used; numbers; headings; and units of measure.
"""
