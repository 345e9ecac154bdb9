"""Capping the sentences that a source repeats, within a month and month after month."""

from collections.abc import Collection

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.engine.arrays import among, run_starts
from lexspark.engine.hashing import xxhash64

MONTHS_RUNNING = 3
_LEAST_WORDS = 6  # anybody repeats "I don't know"


def with_text_hash(sentences: pa.Table) -> pa.Table:
    """The hash is of the source and the words together."""
    return sentences.append_column(
        "text_hash", pa.array(xxhash64(sentences["source"], sentences["tokens"]))
    )


def long_sentences(sentences: pa.Table) -> pa.Table:
    """The `month` and `text_hash` of those that can recur."""
    words = pc.binary_length(sentences["shapes"])  # a character a word
    return sentences.select(["month", "text_hash"]).filter(pc.greater_equal(words, _LEAST_WORDS))


def recurring_sentences(long: pa.Table) -> pa.Table:
    """Per month, the hashes that each of the three months before it had."""
    hashes, months = long["text_hash"].to_numpy(), long["month"].to_numpy().astype("datetime64[M]")
    order = np.lexsort((months, hashes))
    hashes, months = hashes[order], months[order]
    distinct = run_starts(hashes) | run_starts(months)
    hashes, months = hashes[distinct], months[distinct]
    first, last = slice(None, 1 - MONTHS_RUNNING), slice(MONTHS_RUNNING - 1, None)
    ends_run = (hashes[first] == hashes[last]) & (
        months[first] + (MONTHS_RUNNING - 1) == months[last]
    )
    after = (months[last][ends_run] + 1).astype("datetime64[D]")
    return pa.table({"month": after, "text_hash": hashes[last][ends_run]})


def mark_boilerplate(
    sentences: pa.Table, max_repeats: int, recurring: pa.Table, spared: Collection[str] = ()
) -> pa.Table:
    """Flag each copy of a sentence past the first `max_repeats` of its source and month, and
    every copy of a `recurring` one, unless its source is `spared`. The result is in text order.
    """
    rows = sentences.sort_by([(name, "ascending") for name in ("date", "article", "position")])
    texts = _in_month(rows)
    flagged = np.isin(texts, _in_month(recurring)) & ~among(rows["source"].combine_chunks(), spared)
    if max_repeats:
        order = np.argsort(texts, kind="stable")
        flagged[order[max_repeats:]] |= texts[order[max_repeats:]] == texts[order[:-max_repeats]]
    return rows.append_column("boilerplate", pa.array(flagged))


def _in_month(rows: pa.Table) -> np.ndarray:
    return xxhash64(rows["month"], rows["text_hash"])
