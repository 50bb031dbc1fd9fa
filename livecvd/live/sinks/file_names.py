"""Names for what the window saves without asking."""

import time
from itertools import count
from pathlib import Path


def dated_path(folder: Path, ending: str) -> Path:
    """A name that is not yet taken: in this folder if it exists, or else in the current one."""
    folder = folder if folder.is_dir() else Path.cwd()
    stem = time.strftime("livecvd-%Y-%m-%d-%H%M%S")
    paths = (folder / (f"{stem}-{n}{ending}" if n > 1 else f"{stem}{ending}") for n in count(1))
    return next(path for path in paths if not path.exists())
