"""How the names that a text calls for are found."""

from collections.abc import Iterator
from dataclasses import dataclass

from lexspark.config.base import option
from lexspark.config.model import WindowSettings
from lexspark.config.spark import WarehouseSettings


@dataclass(frozen=True, kw_only=True)
class TopicSettings(WindowSettings):
    topics: int = option(128, minimum=1, maximum=1000, help="number of topics")
    articles: int = option(10_000, minimum=1, help="fit the topics to this many newest articles")


@dataclass(frozen=True, kw_only=True)
class NamesSettings(TopicSettings, WarehouseSettings):
    text: str = option(metavar="F", help="one story: a script, an article or a first transcript")
    out: str = option(metavar="F", help="write the names here, best first, one a line")
    top: int = option(128, minimum=1, help="how many names")
    lm: str | None = option(
        None, metavar="F", help="the ARPA model that lacks them (default: the latest release)"
    )
    vocab: str | None = option(None, metavar="F", help="in place of --lm: a word a line")

    def problems(self) -> Iterator[str]:
        yield from super().problems()
        if self.lm and self.vocab:
            yield "give --lm or --vocab, not both."
