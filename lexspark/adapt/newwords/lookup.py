"""Reading n-grams and their numbers out of a sharded model."""

from functools import partial
from typing import NamedTuple

import numpy as np

from lexspark.engine.exchange import concatenate
from lexspark.engine.scratch import Handle, Shared, put
from lexspark.lm.model import Model, ShardContext, StoredShard
from lexspark.lm.score import row_log_probabilities
from lexspark.lm.shard import context_words, exp10, gram_words
from lexspark.lm.vocabulary import BOS, EOS


class Listed(NamedTuple):
    """N-grams of one order, a row of word ids each."""

    rows: np.ndarray
    p: np.ndarray


def listed(model: Model, order: int, history: np.ndarray, last: np.ndarray) -> Listed:
    """The n-grams with a marked word in their history, or a marked last word, sorted by row.

    The marks are masks over the vocabulary.
    """
    if order > model.order:
        return Listed(np.empty((0, order), np.int64), np.empty(0))
    scratch = model.runner.scratch
    marks = Shared(scratch, {"history": history, "last": last})
    parts = model.map("finding n-grams", partial(_find, order, marks))
    found = concatenate(part.load() for part in parts)
    scratch.discard([marks.handle, *parts])
    by_row = np.lexsort(found["rows"].T[::-1])  # so that no result depends on the layout
    return Listed(found["rows"][by_row].astype(np.int64), exp10(found["logp"][by_row]))


def _find(order: int, marks: Handle, ctx: ShardContext, stored: StoredShard) -> Handle:
    shard, marked = stored.load(), marks.load()
    level = shard[order - 2]
    columns = context_words(shard, order, np.arange(len(level.left)))
    contexts = np.any([marked["history"][column] for column in columns], axis=0)
    chosen = contexts[level.context] | marked["last"][level.word]
    grams = np.flatnonzero(chosen & (order > 2 or ctx.owns_bigrams))
    return put(ctx.scratch, {"rows": gram_words(shard, order, grams), "logp": level.logp[grams]})


def marks(size: int, ids: np.ndarray | list[int]) -> np.ndarray:
    mask = np.zeros(size, bool)
    mask[ids] = True
    return mask


def probabilities(model: Model, rows: np.ndarray) -> np.ndarray:
    """p(last word | the words before it) for each row."""
    return exp10(row_log_probabilities(model, rows.astype(np.uint32)))


def joint_probabilities(model: Model, rows: np.ndarray) -> np.ndarray:
    """The probability of each row as a whole. A sentence starts as often as one ends."""
    joint = exp10(model.unigrams)[np.where(rows[:, 0] == BOS, EOS, rows[:, 0])]
    for end in range(2, rows.shape[1] + 1):
        joint *= probabilities(model, rows[:, :end])
    return joint


def backoff_weights(model: Model, contexts: np.ndarray) -> np.ndarray:
    """<s> is never listed, so asking for it collects the weights alone."""
    probes = np.column_stack([contexts, np.full(len(contexts), BOS)]).astype(np.uint32)
    return exp10(row_log_probabilities(model, probes) - row_log_probabilities(model, probes[:, 1:]))
