"""Finding the model and lexicon that a user's path means."""

import logging
from pathlib import Path

from lexspark import files
from lexspark.errors import InputError
from lexspark.store import state
from lexspark.store.releases import MANIFEST, MODEL, Release
from lexspark.textfiles import read_text

log = logging.getLogger(__name__)


def locate(path: str) -> tuple[str, list[str]]:
    """The ARPA file, and the lexicon that comes with it, if any."""
    folder = files.absolute(path)
    if folder.endswith("/LATEST"):
        folder = folder.removesuffix("/LATEST")
    is_warehouse = files.exists(files.join(folder, state.FILE_NAME))
    if is_warehouse:
        folder = files.join(folder, "releases")
    if files.exists(pointer := files.join(folder, "LATEST")):
        folder = files.join(folder, read_text(pointer).strip())
        if not files.exists(files.join(folder, MANIFEST)):
            raise InputError(f"{pointer} names a release that is gone. Run `lexspark run` again.")
    elif is_warehouse:
        raise InputError(f"{path} has no release that passed its gate. Run `lexspark run` first.")
    if files.exists(files.join(folder, MANIFEST)):
        return _contents(Release(folder))
    if Path(folder).is_dir():
        raise InputError(
            f"{path} holds no {MANIFEST}. Name a release folder, a warehouse or an ARPA file."
        )
    files.stamp(path)
    return path, []


def _contents(release: Release) -> tuple[str, list[str]]:
    if not release.passed:
        log.warning("The gate held back the release %s; its report says why.", release.folder)
    lexicon = release.path("lexicon.txt")
    return release.path(MODEL), [lexicon] if files.exists(lexicon) else []
