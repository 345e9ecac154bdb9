"""Giving a model's words new names, of which some fall together.

A merged word W has the probability of all its words. A merged context H is a mixture of the
contexts h that the model lists for it, each by its own probability:

    p(W | H) = sum over h of P(h) / P(H) * sum over w of p(w | h)

That is exact for each listed n-gram, and backoff weights approximate the rest.
"""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from lexspark.engine.arrays import group_sums, ranges, rank
from lexspark.engine.exchange import stored_sender
from lexspark.lm.assemble import assemble, row_mail, unigram_sender
from lexspark.lm.layout import Layout
from lexspark.lm.model import Model, new_context
from lexspark.lm.normalise import normalise
from lexspark.lm.score import row_log_probabilities
from lexspark.lm.shard import exp10, gram_words, log10, pair
from lexspark.lm.vocabulary import SPECIALS, Vocabulary


def merge_words(model: Model, names: pa.Array) -> Model:
    """`names` has one for each plain word. Holds an order's n-grams in this process."""
    vocabulary = Vocabulary(names)
    ids = vocabulary.ids(pa.concat_arrays([pa.array(SPECIALS), names])).astype(np.uint32)
    is_merged = np.bincount(ids)[ids] > 1
    unigrams = log10(group_sums(ids, exp10(model.unigrams), len(vocabulary)))
    layout = Layout.for_model(unigrams, sum(model.sizes[1:]), None)
    ctx = new_context(model.runner, layout, unigrams)
    senders = [unigram_sender(ctx, model.order, np.zeros(len(vocabulary)))]
    for order in range(2, model.order + 1):
        rows, logp = _ngrams(model, order)
        touched = is_merged[rows].any(axis=1)
        parts = [(ids[rows[~touched]], logp[~touched])]
        parts += [_merged(model, ids, rows[touched])] if touched.any() else []
        for words, values in parts:
            mail = row_mail(layout, model.order, words, values, np.zeros(len(values)))
            senders.append(stored_sender(ctx.scratch, mail))
    shards = assemble(model.runner, ctx, senders).shards
    return normalise(
        replace(model, vocabulary=vocabulary, unigrams=unigrams, layout=layout, shards=shards)
    )


def _ngrams(model: Model, order: int) -> tuple[np.ndarray, np.ndarray]:
    shards = [stored.load() for stored in model.shards if stored.sizes[order - 2]]
    return (
        np.concatenate([gram_words(shard, order) for shard in shards]),
        np.concatenate([shard[order - 2].logp for shard in shards]),
    )


def _merged(model: Model, ids: np.ndarray, rows: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct new n-grams of these old ones, and their log10 probabilities."""
    size = len(ids)
    firsts, old_context = _distinct(rows[:, :-1], size)
    contexts = rows[firsts, :-1]
    _, new_context_of = _distinct(ids[contexts], size)
    firsts, _ = _distinct(np.column_stack([new_context_of[old_context], ids[rows[:, -1]]]), size)
    grams = ids[rows[firsts]]

    gram, context = _members(new_context_of, new_context_of[old_context[firsts]])
    each, word = _members(ids, grams[gram, -1])
    gram, context = gram[each], context[each]
    logp = row_log_probabilities(
        model, np.column_stack([contexts[context], word.astype(np.uint32)])
    )
    weighted = _shares(model, contexts, new_context_of)[context] * exp10(logp)
    return grams, log10(group_sums(gram, weighted, len(grams)))


def _distinct(rows: np.ndarray, size: int) -> tuple[np.ndarray, np.ndarray]:
    """The index of one row of each kind, and each row's kind. Later columns are below `size`."""
    _, kinds = rank(rows[:, 0].astype(np.uint64))
    for column in rows.T[1:]:
        _, kinds = rank(pair(kinds, column, size))
    examples = np.zeros(int(kinds.max()) + 1, np.intp)
    examples[kinds] = np.arange(len(rows))
    return examples, kinds


def _members(group_of: np.ndarray, asked: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """(index into `asked`, member) for every member of each group that is asked for."""
    sizes = np.bincount(group_of)
    asker, places = ranges((sizes.cumsum() - sizes)[asked], sizes[asked])
    return asker, np.argsort(group_of, kind="stable")[places]


def _shares(model: Model, contexts: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """P(h) / P(H), by the chain rule."""
    lengths = range(1, contexts.shape[1] + 1)
    logp = np.sum([row_log_probabilities(model, contexts[:, :n]) for n in lengths], axis=0)
    best = np.full(int(groups.max()) + 1, -np.inf)
    np.maximum.at(best, groups, logp)
    masses = exp10(logp - best[groups])
    return masses / group_sums(groups, masses, len(best))[groups]
