"""Settings of the `stats` command."""

from dataclasses import dataclass

from lexspark.config.base import option
from lexspark.config.count import TableSettings


@dataclass(frozen=True, kw_only=True)
class StatsSettings(TableSettings):
    top: int = option(
        10, minimum=1, metavar="K", help="words and sources to print; the tables hold them all"
    )
