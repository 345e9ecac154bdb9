"""One shard of a backoff model: a list of levels, for orders 2 and up.

Contexts form a tree that grows leftwards, so a context's parent is the one that it backs off
to. Contexts are sorted by (parent, left), and n-grams by (context, word).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from itertools import count, takewhile
from typing import TypeVar

import numpy as np

from lexspark.engine.arrays import find, group_sums
from lexspark.engine.scratch import Arrays

LOG_ZERO = -99.0


@dataclass(frozen=True)
class Grams:
    """The n-grams of one order, and their contexts."""

    parent: np.ndarray  # per context: its index one level down, without its first word
    left: np.ndarray  # per context: its first word
    context: np.ndarray  # per n-gram: index of its context
    word: np.ndarray  # per n-gram: its last word

    def find_contexts(
        self, parent: np.ndarray, left: np.ndarray, vocabulary_size: int
    ) -> np.ndarray:
        return find(
            pair(self.parent, self.left, vocabulary_size), pair(parent, left, vocabulary_size)
        )

    def find_grams(self, context: np.ndarray, word: np.ndarray, vocabulary_size: int) -> np.ndarray:
        return find(
            pair(self.context, self.word, vocabulary_size), pair(context, word, vocabulary_size)
        )

    def followers(self) -> np.ndarray:
        """The number of each context's n-grams."""
        return np.bincount(self.context, minlength=len(self.left))

    def per_context(self, values: np.ndarray) -> np.ndarray:
        """The sum of `values` over each context's n-grams."""
        return group_sums(self.context, values, len(self.left))


@dataclass(frozen=True)
class Level(Grams):
    backoff: np.ndarray  # per context: log10, float32
    logp: np.ndarray  # per n-gram: log10, float32


Shard = list[Level]
AnyLevel = TypeVar("AnyLevel", bound=Grams)


def pair(index: np.ndarray, word: np.ndarray, vocabulary_size: int) -> np.ndarray:
    """One sortable key from an index and a word."""
    keys = index.astype(np.uint64)
    keys <<= np.uint64(vocabulary_size.bit_length())
    return np.bitwise_or(keys, word, out=keys, dtype=np.uint64, casting="unsafe")


def unpair(keys: np.ndarray, vocabulary_size: int) -> tuple[np.ndarray, np.ndarray]:
    bits = vocabulary_size.bit_length()
    index, word = keys >> np.uint64(bits), keys & np.uint64((1 << bits) - 1)
    return index.astype(np.uint32), word.astype(np.uint32)


def pack(levels: Sequence[Grams]) -> Arrays:
    return {
        f"{name}{order}": array
        for order, level in enumerate(levels, 2)
        for name, array in vars(level).items()
    }


def unpack(arrays: Arrays, kind: type[AnyLevel]) -> list[AnyLevel]:
    """The levels that `pack` named. Other arrays may lie beside them."""
    names = [each.name for each in fields(kind)]
    orders = takewhile(lambda order: f"word{order}" in arrays, count(2))
    return [kind(*(arrays[f"{name}{order}"] for name in names)) for order in orders]


def log10(values: np.ndarray) -> np.ndarray:
    return np.log10(np.maximum(values, 10.0**LOG_ZERO))


def exp10(values: np.ndarray) -> np.ndarray:
    return np.exp(np.multiply(values, np.log(10), dtype=np.float64))


def context_words(levels: Sequence[Grams], order: int, contexts: np.ndarray) -> list[np.ndarray]:
    """The words of some contexts of one order's n-grams, as columns from left to right."""
    columns = []
    for level in reversed(levels[: order - 1]):
        columns.append(level.left.take(contexts))
        contexts = level.parent.take(contexts)
    return columns


def gram_words(levels: Sequence[Grams], order: int, grams: np.ndarray | None = None) -> np.ndarray:
    """The words of some or all n-grams of one order, an n-gram a row."""
    level = levels[order - 2]
    chosen = slice(None) if grams is None else grams
    return np.column_stack(
        [*context_words(levels, order, level.context[chosen]), level.word[chosen]]
    )


def find_rows(levels: Sequence[Grams], rows: np.ndarray, vocabulary_size: int) -> np.ndarray:
    """The index of each row of words among the n-grams of its order, or -1."""
    *_, (level, alive, context) = walk(levels, rows, vocabulary_size)
    found = np.full(len(rows), -1)
    found[alive] = level.find_grams(context, rows[:, -1][alive], vocabulary_size)
    return found


def suffixes(levels: Sequence[Grams], order: int, vocabulary_size: int) -> np.ndarray:
    """The index of the n-gram that each n-gram backs off to, or -1; for bigrams, the word."""
    level = levels[order - 2]
    if order == 2:
        return level.word.astype(np.int64)
    return levels[order - 3].find_grams(
        level.parent.take(level.context), level.word, vocabulary_size
    )


def walk(
    shard: Sequence[AnyLevel], rows: np.ndarray, vocabulary_size: int
) -> Iterator[tuple[AnyLevel, np.ndarray, np.ndarray]]:
    """Each level, the rows whose context it has, and those contexts."""
    alive, context = np.arange(len(rows)), np.zeros(len(rows), np.int64)
    for depth, level in enumerate(shard[: rows.shape[1] - 1], 2):
        context = level.find_contexts(context, rows[:, -depth][alive], vocabulary_size)
        alive, context = alive[context >= 0], context[context >= 0]
        yield level, alive, context


def log_probabilities(
    shard: Shard, unigrams: np.ndarray, rows: np.ndarray, terms: np.ndarray | None = None
) -> np.ndarray:
    """log10 p(last word | the words before it) for each row, backing off as needed.

    `terms[row, depth]` receives that at each level, with the context's backoff and followers.
    """
    word = rows[:, -1]
    result = unigrams[word]
    for depth, (level, alive, context) in enumerate(walk(shard, rows, len(unigrams))):
        gram = level.find_grams(context, word[alive], len(unigrams))
        result[alive] += level.backoff[context]
        result[alive[gram >= 0]] = level.logp[gram[gram >= 0]]
        if terms is not None:
            terms[:, depth:, 0] = result[:, None]
            terms[alive, depth, 1] = level.backoff[context]
            terms[alive, depth, 2] = level.followers()[context]
    return result


def needed_contexts(
    shard: Shard, grams: Sequence[np.ndarray], contexts: Sequence[np.ndarray] | None = None
) -> list[np.ndarray]:
    """Per level, a mask of the chosen contexts, those of the chosen n-grams, and their parents."""
    needed = [np.zeros(len(level.left), bool) for level in shard]
    for depth, level in reversed(list(enumerate(shard))):
        needed[depth][level.context[grams[depth]]] = True
        if contexts is not None:
            needed[depth] |= contexts[depth]
        if depth:
            needed[depth - 1][level.parent[needed[depth]]] = True
    return needed


def select(
    shard: Shard, grams: Sequence[np.ndarray], contexts: Sequence[np.ndarray] | None = None
) -> Shard:
    """The chosen n-grams and contexts (a mask per level), and the contexts that those need."""
    needed = needed_contexts(shard, grams, contexts)
    result = []
    renumbered = np.zeros(1, np.uint32)
    for level, keep, need in zip(shard, grams, needed, strict=True):
        parent = renumbered[level.parent[need]]
        renumbered = np.cumsum(need, dtype=np.uint32) - np.uint32(1)
        context = renumbered[level.context[keep]]
        level = replace(level, parent=parent, left=level.left[need], backoff=level.backoff[need])
        result.append(replace(level, context=context, word=level.word[keep], logp=level.logp[keep]))
    return result
