"""Find Octave or MATLAB."""

import shutil
from pathlib import Path

from eldlab.errors import InputError

_COMMANDS = {"octave": ("octave-cli", "octave"), "matlab": ("matlab",)}
_OCTAVE_OPTIONS = ("--quiet", "--no-window-system", "--no-history", "--eval")
_MATLAB_OPTIONS = ("-singleCompThread", "-batch")


def program_command(choice: str | None) -> list[str]:
    """A command that runs the code in one more argument. `choice` is a name, a path or None."""
    if choice is None:
        candidates = [*_COMMANDS["octave"], *_COMMANDS["matlab"]]
    else:
        candidates = list(_COMMANDS.get(choice.lower(), [str(Path(choice).expanduser())]))
    for candidate in candidates:
        if program := shutil.which(candidate):
            return [program, *_options(program)]
    if choice is None:
        raise InputError(
            "A MATLAB file needs Octave 7 or later, or MATLAB, on the PATH. "
            "On Debian: apt-get install octave"
        )
    raise InputError(
        f"algo.program: {choice} was not found. Give octave, matlab, or the full path of either."
    )


def _options(program: str) -> tuple[str, ...]:
    name = Path(program).name.lower()
    if "octave" in name:
        return _OCTAVE_OPTIONS
    if "matlab" in name:
        return _MATLAB_OPTIONS
    raise InputError(f"algo.program: {program} is named neither octave nor matlab.")
