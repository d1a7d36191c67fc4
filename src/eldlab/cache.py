"""Where eldlab keeps what it can rebuild. The folder may be deleted at any time."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_root() -> Path:
    return Path(os.environ.get("ELDLAB_CACHE_DIR") or user_cache_path("eldlab"))
