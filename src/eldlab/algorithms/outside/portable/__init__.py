"""What runs beside an outside optimiser, in our environment or in the user's.

So these files need only NumPy and Python 3.8, and import each other by relative names.
"""
