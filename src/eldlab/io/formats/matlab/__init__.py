"""The part of MATLAB that holds data: numbers, matrices, names and arithmetic. Nothing is run."""
