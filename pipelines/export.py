"""Copy a built-in system's tables, as templates for one's own."""

import shlex
import shutil

from eldlab.app.archive import writable_folder
from eldlab.app.config import Config
from eldlab.app.session import Session
from eldlab.data import catalog, system_files
from eldlab.errors import InputError


def run(config: Config, session: Session) -> int:
    name = config.system["name"]
    sources = system_files(name)
    folder = writable_folder(config.out or name)
    targets = {key: folder / source.name for key, source in sources.items()}
    for key, target in targets.items():
        if target.exists() and target.read_bytes() != sources[key].read_bytes():
            raise InputError(f"{target} exists and differs. Choose another folder with out=.")
    for key, target in targets.items():
        shutil.copyfile(sources[key], target)

    entry = catalog()[name]
    keys = [f"system={targets['units']}"]
    keys += [f"system.{key}={targets[key]}" for key in targets if key not in ("units", "demand")]
    if demand := targets.get("demand") or entry.get("demand"):
        keys.append(f"demand={demand}")
    elif "textbook_tolerance" in entry:
        keys.append(f"system.textbook_tolerance={entry['textbook_tolerance']}")
    session.terminal.say(
        f"Source: {entry['source']}.\nRun the copy with:\n  eldlab {shlex.join(keys)}"
    )
    return 0
