"""Estimating, examining, mixing and pruning n-gram models."""

import datetime
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

from lexspark.config.base import Settings, option, out_of_order
from lexspark.config.spark import SessionSettings, SparkSettings
from lexspark.config.subwords import SubwordSettings

BETA = 0.7  # of rescaling; chosen on development days


@dataclass(frozen=True, kw_only=True)
class ModelSettings(Settings):
    order: int = option(4, minimum=1, maximum=6, help="length of the longest n-grams")
    smoothing: Literal["kneser-ney", "katz", "witten-bell", "absolute"] = option(
        "kneser-ney", metavar="S", help="kneser-ney (modified), katz, witten-bell or absolute"
    )
    prune: tuple[int, ...] = option(
        (), minimum=0, help="per order, drop n-grams seen this often or less; the last repeats"
    )
    prune_history: tuple[int, ...] = option(
        (), minimum=0, help="per order, drop n-grams whose context was seen less often than this"
    )

    def problems(self) -> Iterator[str]:
        yield from super().problems()
        for flag, values in (("--prune", self.prune), ("--prune-history", self.prune_history)):
            if len(values) > self.order:
                yield f"{flag} has {len(values)} values, but --order is {self.order}. Drop some."
            if list(values) != sorted(values):
                yield f"{flag} must not fall from one order to the next, as 0 1 1 does not."

    def cutoffs(self) -> list[int]:
        return self._per_order(self.prune)

    def history_cutoffs(self) -> list[int]:
        return self._per_order(self.prune_history)

    def _per_order(self, values: tuple[int, ...]) -> list[int]:
        return [*values, *(values[-1:] or (0,)) * self.order][: self.order]


@dataclass(frozen=True, kw_only=True)
class WindowSettings(Settings):
    """Which part of a warehouse to use."""

    sources: tuple[str, ...] = option((), metavar="NAME", help="only these sources")
    from_: datetime.date | None = option(None, metavar="D", help="first day to use")
    to: datetime.date | None = option(None, metavar="D", help="last day to use")

    def problems(self) -> Iterator[str]:
        yield from super().problems()
        yield from out_of_order(self.from_, self.to, "--to")


@dataclass(frozen=True, kw_only=True)
class EstimateCommand(SubwordSettings, WindowSettings, ModelSettings, SparkSettings):
    out: str = option(metavar="F", help="the ARPA file, compressed as its name says; - for stdout")
    text: tuple[str, ...] = option(
        (), metavar="F", help="tokenised text, a sentence a line; - for standard input"
    )
    warehouse: str | None = option(None, metavar="DIR", help="without --text: use its sentences")
    vocab: str | None = option(
        None, metavar="F", help="a fixed vocabulary, a word a line; other words become <unk>"
    )
    vocab_size: int | None = option(
        None, minimum=1, help="keep only this many of the most frequent words"
    )
    order: int = option(4, minimum=1, maximum=20, help="length of the longest n-grams")
    other_words: Literal["unk", "drop"] = option(
        "unk", help="count words outside the vocabulary as <unk>, or drop their n-grams"
    )
    split: Literal["unicode", "ascii"] = option(
        "unicode", help="split --text at any space or control character, or at ASCII blanks only"
    )
    skip_symbols: bool = option(False, help="take <unk> out of the text, and do not count it")
    discount_fallback: tuple[float, ...] = option(
        (), minimum=0, metavar="D", help="discounts of counts 1, 2 and more, where none fit"
    )
    interpolate_unigrams: bool = option(
        True, help="share what the unigrams give away among all words, and not only <unk>"
    )
    vocab_pad: int = option(0, minimum=0, help="share it as if there were at least this many words")

    @property
    def drops_words(self) -> bool:
        limited = self.vocab or self.vocab_size or self.cutoffs()[0]
        return self.other_words == "drop" and bool(limited)

    def problems(self) -> Iterator[str]:
        yield from super().problems()
        if not (self.text or self.warehouse):
            yield "give --text or --warehouse."
        if self.vocab and self.vocab_size:
            yield "give --vocab or --vocab-size, not both."
        if self.text and (self.sources or self.from_ or self.to):
            yield "--sources, --from and --to need --warehouse in place of --text."
        if self.token_format == "nemo" and (self.vocab or self.vocab_size or self.cutoffs()[0]):
            yield "NeMo takes no <unk>: drop --vocab and --vocab-size, and start --prune with 0."
        discounts = self.discount_fallback
        if len(discounts) > 3 or any(each > count for count, each in enumerate(discounts, 1)):
            yield "--discount-fallback takes up to three discounts, of at most 1, 2 and 3."
        if self.vocab_pad and (self.drops_words or not self.interpolate_unigrams):
            yield "--vocab-pad needs interpolated unigrams, and --other-words unk."


@dataclass(frozen=True, kw_only=True)
class ModelFileSettings(Settings):
    lm: str = option(positional=True, metavar="LM", help="an ARPA file, plain or compressed")


@dataclass(frozen=True, kw_only=True)
class ScoreCommand(ModelFileSettings):
    text: str = option(metavar="F", help="tokenised text, a sentence a line; - for standard input")
    strings: str | None = option(
        None,
        metavar="F",
        help="join the strings of this file or release; figures stay per word",
    )
    split: Literal["unicode", "ascii"] | None = option(
        None, help="as in estimate (default: ascii if the model's words need it, else unicode)"
    )
    by_sentence: str | None = option(
        None, metavar="F", help="also write each sentence's score, as TSV; - for stdout"
    )


@dataclass(frozen=True, kw_only=True)
class CheckCommand(ModelFileSettings):
    lexicon: str | None = option(None, metavar="F", help="a dictionary that must cover the model")


@dataclass(frozen=True, kw_only=True)
class ModelOutputSettings(SessionSettings):
    out: str = option(metavar="LM", help="the ARPA file, compressed as its name says; - for stdout")
    master: str | None = option(
        None, metavar="URL", help="work on this Spark master (default: in this process, no JVM)"
    )
    scratch: str | None = option(
        None, metavar="DIR", help="folder for working files (default: the temporary folder)"
    )


@dataclass(frozen=True, kw_only=True)
class MixCommand(ModelOutputSettings):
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
class RescaleCommand(ModelFileSettings, ModelOutputSettings):
    text: str = option(metavar="F", help="recent tokenised text, a sentence a line, oldest first")
    beta: float = option(BETA, minimum=0, maximum=1, help="how far to follow the text's word rates")


@dataclass(frozen=True, kw_only=True)
class PruneCommand(ModelFileSettings, ModelOutputSettings):
    threshold: float | None = option(
        None, metavar="T", minimum=0, help="drop n-grams that raise perplexity by a smaller share"
    )
    size: int | None = option(
        None, metavar="NGRAMS", minimum=1, help="keep this many n-grams, all orders counted"
    )
    order: int | None = option(None, minimum=1, help="first drop all n-grams longer than this")
    keep: str | None = option(None, metavar="WORDS", help="a file of words whose n-grams all stay")
    refit: bool = option(True, help="refit lower orders to stand in for the dropped n-grams")

    def problems(self) -> Iterator[str]:
        yield from super().problems()
        aims = (self.threshold is not None) + (self.size is not None)
        if aims > 1 or not (aims or self.order):
            yield "give either --threshold or --size, or --order with or without one of them."
