"""Other people's optimisers: a Python file, a library's class, or a MATLAB function."""
