"""Releases: folders that appear whole or not at all, and the pointer to the newest good one."""

import datetime
import hashlib
import io
import logging
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, cast

from lexspark import files
from lexspark.store.state import read_stamped

log = logging.getLogger(__name__)

FORMAT_VERSION = 1
MODEL, MANIFEST = "lm.arpa.gz", "manifest.json"
_HELD = ".held"
_NAME = re.compile(r"(\d{4}-\d\d-\d\d)(\.held)?")


@dataclass(frozen=True)
class Release:
    folder: str

    @cached_property
    def manifest(self) -> dict[str, Any]:
        return read_stamped(self.path(MANIFEST), FORMAT_VERSION)

    @property
    def date(self) -> datetime.date:
        return datetime.date.fromisoformat(self.manifest["date"])

    @property
    def passed(self) -> bool:
        return bool(self.manifest["gate"]["passed"])

    @property
    def ngrams(self) -> int:
        return int(sum(self.manifest["model"]["ngrams"]))

    def path(self, name: str) -> str:
        return files.join(self.folder, name)

    def words(self) -> list[str]:
        return list(files.text_lines(self.path("vocab.txt")))


def checksums(folder: str) -> dict[str, dict[str, Any]]:
    result = {}
    for name in files.names_in(folder):
        with files.open_read(files.join(folder, name)) as stream:
            sha = hashlib.file_digest(cast(io.BufferedReader, stream), "sha256")
            result[name] = {"bytes": stream.tell(), "sha256": sha.hexdigest()}
    return result


class Releases:
    """`<date>/` holds a release that passed its gate, and `<date>.held/` one that did not."""

    def __init__(self, warehouse_folder: str) -> None:
        self.folder = files.join(warehouse_folder, "releases")

    def passed(self, until: datetime.date = datetime.date.max) -> list[Release]:
        """Oldest first."""
        names = [name for name in self._names() if not name.endswith(_HELD)]
        return [self._release(name) for name in names if name <= str(until)]

    def find(self, day: datetime.date, inputs_hash: str) -> Release | None:
        """The day's release, passed or held, if it was made from these very inputs."""
        made = (self._release(name) for name in self._names() if name.startswith(str(day)))
        return next((each for each in made if each.manifest["inputs_hash"] == inputs_hash), None)

    @contextmanager
    def draft(self) -> Iterator[str]:
        """A hidden folder to fill and then `publish`."""
        folder = files.join(self.folder, ".draft")
        files.remove_folder(folder)
        files.make_folder(folder)
        try:
            yield folder
        finally:
            files.remove_folder(folder)

    def publish(self, draft: str, day: datetime.date, passed: bool) -> Release:
        self._remove(f"{day}{_HELD}")
        release = self._release(str(day) if passed else f"{day}{_HELD}")
        replaced = files.join(self.folder, ".replaced")
        if files.exists(release.folder):
            Path(release.folder).rename(replaced)
        Path(draft).rename(release.folder)
        files.remove_folder(replaced)
        self.point_to_newest()
        return release

    def recover(self) -> None:
        """Finish or undo a publication that was cut short."""
        replaced = Release(files.join(self.folder, ".replaced"))
        if files.exists(replaced.path(MANIFEST)) and str(replaced.date) not in self._names():
            Path(replaced.folder).rename(self._release(str(replaced.date)).folder)
        for name in (".replaced", ".removed", ".draft"):
            files.remove_folder(files.join(self.folder, name))
        self.point_to_newest()

    def point_to_newest(self) -> None:
        pointer = files.join(self.folder, "LATEST")
        for release in self.passed()[-1:]:
            content = f"{release.date}\n".encode()
            if not files.exists(pointer) or files.read_bytes(pointer) != content:
                files.write_bytes(pointer, content)

    def retain(self, newest: int, also: Collection[Release]) -> None:
        """Keep this many passed releases, and as many held ones."""
        kept = {release.folder for release in also}
        for held in (False, True):
            names = [name for name in self._names() if name.endswith(_HELD) == held]
            for name in names[:-newest] if newest else []:
                if self._release(name).folder not in kept:
                    log.info("Removing the release %s (--keep-releases %d)", name, newest)
                    self._remove(name)

    def _remove(self, name: str) -> None:
        """Rename first, so that nobody sees half a release."""
        if name in self._names():
            removed = files.join(self.folder, ".removed")
            Path(self._release(name).folder).rename(removed)
            files.remove_folder(removed)

    def _names(self) -> list[str]:
        return [name for name in files.names_in(self.folder) if _NAME.fullmatch(name)]

    def _release(self, name: str) -> Release:
        return Release(files.join(self.folder, name))
