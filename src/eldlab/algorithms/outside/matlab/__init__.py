"""MATLAB files, run by Octave or MATLAB.

support/ is the far end of the pipes. toolbox/ stands in for functions of MATLAB's toolboxes. It
comes last on the path, so that the real ones are used wherever they are installed.
"""

from eldlab.algorithms.outside.matlab.optimiser import Matlab

__all__ = ["Matlab"]
