"""Run eldlab from a checkout: python run.py --help

Hydra completes a script's arguments only if its text names @hydra.main, as this line does.
"""

import sys

if __name__ == "__main__":
    try:
        from eldlab.app.cli import main
    except ModuleNotFoundError as error:
        sys.exit(f"{error}. Activate .venv, or install first: pip install -e .")
    main()
