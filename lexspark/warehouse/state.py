"""`warehouse.json`: the one file whose replacement commits a change to several tables."""

import datetime
import hashlib
import itertools
import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

from lexspark.errors import InputError
from lexspark.storage import files

FORMAT_VERSION = 1
FILE_NAME = "warehouse.json"


@dataclass
class State:
    format_version: int = FORMAT_VERSION
    # Language and text settings, fixed by the first ingest.
    text: dict[str, Any] = field(default_factory=dict)
    # The committed Delta version of each table.
    tables: dict[str, int] = field(default_factory=dict)
    # Tables that an unfinished stage may have written to; they are rolled back.
    pending: list[str] = field(default_factory=list)
    # Per day that has articles: their number, their tokens, and the XOR of their keys.
    days: dict[str, list[int]] = field(default_factory=dict)
    # The number of articles of each source.
    sources: dict[str, int] = field(default_factory=dict)
    # The role of each source that is not plain archive.
    roles: dict[str, str] = field(default_factory=dict)
    # How many times stored text was retracted or retokenized, which outdates the base models.
    retractions: int = 0
    # What each stage needs in order to tell that it has nothing to do.
    stages: dict[str, dict[str, Any]] = field(default_factory=dict)
    # Rows that have yet to reach the `runs` table.
    unlogged: list[dict[str, Any]] = field(default_factory=list)

    def tally(self, day: str, source: str, key: int, tokens: int, change: int) -> None:
        """Note that an article came (1) or went (-1)."""
        articles, total, keys = self.days.pop(day, [0, 0, 0])
        if articles + change:
            self.days[day] = [articles + change, total + change * tokens, keys ^ key]
        if count := self.sources.pop(source, 0) + change:
            self.sources[source] = count

    def revisions(self, until: datetime.date = datetime.date.max) -> dict[str, str]:
        """Per month (YYYY-MM), a hash that changes when its sentences up to `until` do."""
        days = sorted(item for item in self.days.items() if item[0] <= str(until))
        months = itertools.groupby(days, lambda item: item[0][:7])
        rewrites = self.stages.get("rewrites", {})
        return {
            month: digest(list(group), *([rewrites[month]] if month in rewrites else []))
            for month, group in months
        }

    def note_rewrite(self, months: Collection[str]) -> None:
        """Note that these months' sentences changed, though their articles may not have."""
        for month in months:
            rewrites = self.stages.setdefault("rewrites", {})
            rewrites[month] = rewrites.get(month, 0) + 1

    def note_withdrawn(self, identities: list[str]) -> None:
        """Replace the list of releases that were made from retracted text."""
        self.stages["retract"] = {"releases": identities}

    @property
    def withdrawn(self) -> list[str]:
        return list(self.stages.get("retract", {}).get("releases", ()))

    def stale_months(self, done: Mapping[str, str]) -> list[str]:
        """The months that have changed since a stage noted `revisions()`."""
        now = self.revisions()
        return sorted(month for month in {*now, *done} if now.get(month) != done.get(month))

    def words_by_day(self, until: datetime.date) -> dict[datetime.date, int]:
        days = ((day, each[1]) for day, each in self.days.items() if day <= str(until))
        return {datetime.date.fromisoformat(day): words for day, words in days}

    def tokens(self, months: Collection[str] | None = None) -> int:
        return sum(
            each[1] for day, each in self.days.items() if months is None or day[:7] in months
        )

    def tokens_by_month(self) -> dict[str, int]:
        months = itertools.groupby(sorted(self.days), lambda day: day[:7])
        return {month: sum(self.days[day][1] for day in days) for month, days in months}

    @property
    def transcript_sources(self) -> list[str]:
        return sorted(source for source, role in self.roles.items() if role == "transcripts")

    @classmethod
    def load(cls, folder: str) -> Self:
        return cls(**read_stamped(files.join(folder, FILE_NAME), FORMAT_VERSION))

    def save(self, folder: str) -> None:
        files.write_bytes(files.join(folder, FILE_NAME), to_json(vars(self)))


def is_warehouse(folder: str) -> bool:
    return files.exists(files.join(folder, FILE_NAME))


def require_warehouse(folder: str) -> None:
    if not is_warehouse(folder):
        raise InputError(
            f"{folder} is not a warehouse. Check --warehouse, or make one with `lexspark ingest`."
        )


def read_stamped(path: str, newest: int) -> dict[str, Any]:
    """One of our JSON files, unless it is of a format that we do not know."""
    try:
        document: dict[str, Any] = json.loads(files.read_bytes(path))
        found = int(document["format_version"])
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is damaged ({error}). Restore it from a backup.") from error
    if found > newest:
        raise InputError(
            f"{path} has format {found}, and this lexspark knows formats up to {newest}. "
            "Upgrade lexspark."
        )
    return document


def to_json(document: Any) -> bytes:
    return (json.dumps(document, indent=2, ensure_ascii=False, default=str) + "\n").encode()


def digest(*values: Any) -> str:
    """A short, stable hash of settings and input versions."""
    text = json.dumps(values, sort_keys=True, default=str)
    return hashlib.sha256(text.encode()).hexdigest()[:16]
