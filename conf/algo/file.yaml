# Your own algorithm; algo=mine.py or algo=GWO.m is short for this.
name: file
path: null
