"""Settings of the `stats` command."""

from dataclasses import dataclass

from lexspark.config.base import option
from lexspark.config.count import CountSettings


@dataclass(frozen=True, kw_only=True)
class StatsSettings(CountSettings):
    top: int = option(
        10, minimum=1, metavar="K", help="words and sources to print; the tables hold them all"
    )
