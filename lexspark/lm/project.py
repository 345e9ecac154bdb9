"""Carrying a shard over to another vocabulary and layout.

A word that the new vocabulary lacks gives its probability to <unk> in every context, and
contexts that hold it go. A word that is new gets no probability.
"""

from dataclasses import dataclass, replace

import numpy as np

from lexspark.engine.arrays import group_sums, run_starts
from lexspark.engine.scratch import Handle, Shared
from lexspark.lm.layout import Layout, context_keys
from lexspark.lm.model import Model, StoredShard
from lexspark.lm.shard import Level, Shard, exp10, log10, select, suffixes
from lexspark.lm.vocabulary import UNK, Vocabulary


def project_unigrams(ids: np.ndarray, unigrams: np.ndarray, vocabulary_size: int) -> np.ndarray:
    """Probabilities over the new vocabulary. `ids` has each word's new id, or -1."""
    return group_sums(np.where(ids < 0, UNK, ids), exp10(unigrams), vocabulary_size)


@dataclass(frozen=True)
class Source:
    """The shards of one model that overlap one shard of the new layout."""

    shared: Handle  # `ids` and `unigrams`
    shards: list[StoredShard]

    def load(self, bounds: tuple[int, int], vocabulary_size: int) -> tuple[np.ndarray, list[Shard]]:
        """Unigram probabilities and shards, in new ids and cut to the bounds."""
        ids, unigrams = (self.shared.load()[name] for name in ("ids", "unigrams"))
        parts = []
        for stored in self.shards:
            shard = _cut(stored.load(), ids, bounds)
            if (ids < 0).any():
                shard = _fold_into_unk(shard, ids < 0, unigrams)
            new = ids.astype(np.uint32)
            parts.append(
                [
                    replace(each, left=new.take(each.left), word=new.take(each.word))
                    for each in shard
                ]
            )
        return project_unigrams(ids, unigrams, vocabulary_size), parts


def new_ids(model: Model, vocabulary: Vocabulary) -> np.ndarray:
    return vocabulary.ids(model.vocabulary.words, missing=-1)


def sources(model: Model, ids: np.ndarray, layout: Layout) -> list[Source]:
    """What each shard of the new layout takes from the model."""
    vocabulary_size = layout.vocabulary_size
    # For each old word, the new id of the first surviving word from it on.
    ceiling = np.minimum.accumulate(
        np.append(np.where(ids < 0, vocabulary_size, ids), vocabulary_size)[::-1]
    )[::-1]
    head, before = np.divmod(model.layout.starts.astype(np.int64), 1 << 32)
    survives = np.append(ids, -1)[head] >= 0
    starts = context_keys(ceiling[head], np.where(survives, ceiling[before], 0))
    shared = Shared(model.runner.scratch, {"ids": ids, "unigrams": model.unigrams})
    result = []
    for shard in range(len(layout)):
        low, high = map(np.uint64, layout.bounds(shard))
        first, end = np.searchsorted(starts, low, "right") - 1, np.searchsorted(starts, high)
        result.append(Source(shared, model.shards[first:end]))
    return result


def _cut(shard: Shard, ids: np.ndarray, bounds: tuple[int, int]) -> Shard:
    """The contexts that survive and fall within the bounds, with all their n-grams."""
    low, high = bounds
    if shard:
        heads = ids[shard[0].left]
        inside = np.flatnonzero((heads >= low >> 32) & (heads <= (high - 1) >> 32))
        shard = _slice(shard, *((inside[0], inside[-1] + 1) if len(inside) else (0, 0)))
    contexts: list[np.ndarray] = []
    for depth, level in enumerate(shard):
        left = ids[level.left]
        keep = left >= 0
        if depth:
            keep &= contexts[-1][level.parent]
        if depth == 1:
            key = ids[shard[0].left][level.parent] << 32 | left
            keep &= (key >= low) & (key < high)
        contexts.append(keep)
    if all(keep.all() for keep in contexts):
        return shard
    grams = [keep[level.context] for keep, level in zip(contexts, shard, strict=True)]
    return select(shard, grams, contexts)


def _slice(shard: Shard, start: int, end: int) -> Shard:
    """A range of heads, which is a range of every level."""
    result, below = [], 0
    for depth, level in enumerate(shard):
        if depth:
            below = start
            start, end = np.searchsorted(level.parent, np.array([start, end], level.parent.dtype))
        own = slice(start, end)
        grams = slice(*np.searchsorted(level.context, np.array([start, end], level.context.dtype)))
        parent, context = level.parent[own] - int(below), level.context[grams] - int(start)
        numbers = level.backoff[own], level.logp[grams]
        result.append(Level(parent, level.left[own], context, level.word[grams], *numbers))
    return result


def _fold_into_unk(shard: Shard, dropped: np.ndarray, unigrams: np.ndarray) -> Shard:
    """Exact, so backoff weights stay as they are."""
    dropped = dropped.copy()
    dropped[UNK] = True
    vocabulary_size, lower = len(unigrams), exp10(unigrams)
    unknown = lower[dropped].sum(keepdims=True)  # per context of the level below
    result, going = [], [_only(level, dropped) for level in shard]
    for order, (level, part) in enumerate(zip(shard, going, strict=True), 2):
        own = exp10(part.logp)
        listed_below = part.per_context(lower[suffixes(going, order, vocabulary_size)])
        unlisted = np.maximum(unknown.take(level.parent) - listed_below, 0)
        unknown = part.per_context(own) + exp10(level.backoff) * unlisted
        # Each context that loses words gets one row for <unk>, which sorts before its others.
        contexts, stays = part.context[run_starts(part.context)], ~dropped.take(level.word)
        context = level.context[stays]
        places = np.searchsorted(context, contexts)
        folded = {
            "context": np.insert(context, places, contexts),
            "word": np.insert(level.word[stays], places, UNK),
            "logp": np.insert(level.logp[stays], places, log10(unknown[contexts])),
        }
        result.append(replace(level, **folded))
        lower = own
    return result


def _only(level: Level, words: np.ndarray) -> Level:
    """All contexts, with just the n-grams that end in a word of the mask."""
    rows = np.flatnonzero(words.take(level.word))
    return replace(level, context=level.context[rows], word=level.word[rows], logp=level.logp[rows])
