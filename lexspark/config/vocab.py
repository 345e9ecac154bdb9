"""How a vocabulary is selected."""

import datetime
from dataclasses import dataclass

from lexspark.config.base import Settings, option
from lexspark.config.spark import WarehouseSettings


@dataclass(frozen=True, kw_only=True)
class VocabularySettings(Settings):
    vocab_size: int | None = option(
        None, minimum=1, help="number of words (default: 60000, or all words if there are fewer)"
    )


@dataclass(frozen=True, kw_only=True)
class VocabSettings(VocabularySettings, WarehouseSettings):
    date: datetime.date | None = option(
        None, metavar="D", help="use nothing dated after this day (default: the newest)"
    )
    out: str | None = option(None, metavar="F", help="write the words here, one a line")
