# The algorithm's own joint space, by TPE. Give another with search.space.
name: joint
sampler: null  # grid or tpe; null is a grid when every parameter has a list
space: {}
