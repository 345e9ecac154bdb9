"""How word vectors are trained."""

from dataclasses import dataclass

from lexspark.config.base import option
from lexspark.config.model import WindowSettings
from lexspark.config.spark import WarehouseSettings


@dataclass(frozen=True, kw_only=True)
class EmbedSettings(WindowSettings, WarehouseSettings):
    out: str = option(metavar="F", help="the vectors, as word2vec text; gzip if it ends in .gz")
    dimensions: int = option(100, minimum=2, maximum=1000, help="length of a vector")
    window: int = option(2, minimum=1, help="words of context on each side")
    min_count: int = option(5, minimum=1, help="words seen less often get no vector")
    epochs: int = option(2, minimum=1, help="passes over the text")
    partitions: int = option(
        1, minimum=1, help="train this many parts at once: faster, and less accurate"
    )
