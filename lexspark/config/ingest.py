"""What enters the warehouse, and what leaves it."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from lexspark.config.base import option, out_of_order
from lexspark.config.reading import ReadSettings
from lexspark.config.spark import WarehouseSettings
from lexspark.config.text import TextSettings


@dataclass(frozen=True, kw_only=True)
class IngestSettings(ReadSettings, TextSettings, WarehouseSettings):
    input: tuple[str, ...] = option(metavar="PATH", help="archives: files, folders or globs")
    role: Literal["archive", "news", "transcripts"] | None = option(
        None, help="what these sources are (default: as before, and archive for a new source)"
    )
    max_rejects: float = option(
        0.2, minimum=0, maximum=1, help="fail if a larger share of the new records is faulty"
    )
    similarity: float = option(
        0.7,
        minimum=0.5,
        maximum=1,
        help="share of common phrases that makes a near duplicate; 1 for exact copies only",
    )
    max_repeats: int = option(
        3, minimum=0, help="times that a sentence counts per source and month; 0 for no cap"
    )
    reread: bool = option(False, help="read unchanged files too, and let retracted articles in")


@dataclass(frozen=True, kw_only=True)
class RetractSettings(WarehouseSettings):
    source: str | None = option(None, metavar="NAME", help="the source to take out")
    from_: datetime.date | None = option(None, metavar="D", help="first day to take out")
    to: datetime.date | None = option(None, metavar="D", help="last day to take out")

    def problems(self) -> Iterator[str]:
        yield from super().problems()
        if not (self.source or self.from_ or self.to):
            yield "say what to retract, with --source, --from or --to."
        yield from out_of_order(self.from_, self.to, "--to")
