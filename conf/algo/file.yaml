# Your own algorithm; algo=my_algorithm.py is short for this.
name: file
path: null
