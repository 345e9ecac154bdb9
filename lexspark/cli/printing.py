"""Phrases that several commands print."""

import logging
from collections.abc import Iterator, Sequence
from typing import Any

from lexspark.cli.commands import Outcome


def ngram_counts(sizes: Sequence[int]) -> str:
    return f"{sum(sizes):,} n-grams ({' + '.join(f'{size:,}' for size in sizes)})"


def model_written(figures: dict[str, Any], *details: str) -> Outcome | None:
    """The summary of a command that wrote `out`, kept off standard output if the model is on it."""
    text = "\n".join([*details, f"Wrote {ngram_counts(figures['ngrams'])} to {figures['out']}"])
    if figures["out"] != "-":
        return Outcome(figures, text)
    logging.getLogger(__name__).info("%s", text)
    return None


def aligned(header: tuple[str, ...], rows: Sequence[tuple[str, ...]]) -> Iterator[str]:
    if rows:
        widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
        for name, *values in (header, *rows):
            yield "  ".join([name.ljust(widths[0]), *map(str.rjust, values, widths[1:])])
        yield ""
