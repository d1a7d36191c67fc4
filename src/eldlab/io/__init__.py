"""Read users' files, in three steps: `formats`, then `tables`, then `meanings`.

`times` reads a column of times for them. The modules beside these are what the steps
share: sheets and scripts, which remember the cells that were used; leftovers; numbers; headings;
and units of measure.
"""
