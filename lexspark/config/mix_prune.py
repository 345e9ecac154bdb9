"""Settings of the commands that make one finished model from others."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from lexspark.config.base import option
from lexspark.config.scoring import ModelFileSettings
from lexspark.config.spark import SessionSettings


@dataclass(frozen=True, kw_only=True)
class ModelOutputSettings(SessionSettings):
    out: str = option(metavar="LM", help="the ARPA file; gzip if it ends in .gz; - for stdout")
    master: str | None = option(
        None, metavar="URL", help="work on this Spark master (default: in this process, no JVM)"
    )
    scratch: str | None = option(
        None, metavar="DIR", help="keep shards in this folder, for a model larger than memory"
    )


@dataclass(frozen=True, kw_only=True)
class MixSettings(ModelOutputSettings):
    models: tuple[str, ...] = option(positional=True, metavar="LM", help="two or more ARPA files")
    weights: tuple[float, ...] = option(
        (), metavar="W", minimum=0, help="one for each model; they are scaled to sum to one"
    )
    tune: str | None = option(None, metavar="F", help="fit the weights to this tokenised text")
    method: Literal["linear", "frequencies"] = option(
        "linear", help="mix probabilities, or each order's discounted frequencies"
    )

    def problems(self) -> Iterator[str]:
        yield from super().problems()
        if len(self.models) < 2:
            yield "name at least two models."
        if bool(self.weights) == bool(self.tune):
            yield "give either --weights or --tune."
        if self.weights and len(self.weights) != len(self.models):
            yield f"--weights has {len(self.weights)} values for {len(self.models)} models."
        if self.weights and not any(self.weights):
            yield "--weights must not all be 0."


@dataclass(frozen=True, kw_only=True)
class PruneSettings(ModelFileSettings, ModelOutputSettings):
    threshold: float | None = option(
        None, metavar="T", minimum=0, help="drop n-grams that raise perplexity by a smaller share"
    )
    size: int | None = option(
        None, metavar="NGRAMS", minimum=1, help="keep this many n-grams, all orders counted"
    )
    keep: str | None = option(None, metavar="WORDS", help="a file of words whose n-grams all stay")
    refit: bool = option(True, help="refit lower orders to stand in for the dropped n-grams")

    def problems(self) -> Iterator[str]:
        yield from super().problems()
        if (self.threshold is None) == (self.size is None):
            yield "give either --threshold or --size."
