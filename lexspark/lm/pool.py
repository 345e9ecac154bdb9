"""Count merging (Bacchiani et al. 2006): a mixture that is as if its components' texts were one.

In each context, a component has a say in proportion to how often it saw that context, times its
weight. Its discounted frequencies are mixed by that, and the rest goes to the mixture's own lower
order. A backoff model keeps no counts, but it gives away about one count for each word that it
lists. So a context was seen about `followers / backoff weight` times.
"""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from lexspark.lm.backoff_odds import context_features, odds_factors
from lexspark.lm.mix import Part, Step, combine
from lexspark.lm.model import Model
from lexspark.lm.vocabulary import Vocabulary

_LEAST_BACKOFF = 1e-4
# An n-gram that the first model lists was discounted there. The others give it back this much.
_REFUND = 0.3


class PoolWeights(NamedTuple):
    # A row for each order and a column for each model. One more column holds the counts that each
    # context gives to the lower order outright, as pruning has hidden some. Single words have no
    # context, so the first row is a linear mixture's.
    boosts: np.ndarray
    odds: np.ndarray  # a row of `backoff_odds` coefficients for each order from 2 up


def pool(models: Sequence[Model], weights: PoolWeights, vocabulary: Vocabulary) -> Model:
    return combine(models, weights.boosts[0, :-1].tolist(), vocabulary, partial(_merge, weights))


def _merge(weights: PoolWeights, step: Step, parts: Iterable[Part]) -> np.ndarray:
    *boosts, hidden = weights.boosts[step.order - 1]
    grams, context = step.grams, step.grams.context.astype(np.intp)
    kept, passed_on = np.zeros(len(context)), np.full(len(context), hidden)  # per n-gram
    says, given = np.full((2, len(grams.left)), hidden)  # per context
    in_first, counts = None, np.zeros((3, len(grams.left)))
    for boost, part in zip(boosts, parts, strict=True):
        seen = times_seen(part.followers, part.backoff)
        say, gives = boost * seen, boost * part.followers
        own, passed = split_probability(part.full, part.backed_off, part.backoff.take(context))
        if in_first is None:
            in_first, counts[0] = own > 0, seen
        else:
            refund = _REFUND * (in_first & (own > 0))
            kept += boost * refund
            left = 1 - grams.per_context(refund) / np.maximum(part.followers, 1)
            passed *= left.take(context)
            gives *= left
            counts[1] += seen
        counts[2] += part.followers
        weight = say.take(context)
        kept += weight * own
        passed_on += weight * passed
        says += say
        given += gives
    features = context_features(step.unigrams, grams.left, step.heads, counts)
    odds = odds_factors(weights.odds[step.order - 2], features)
    totals = says + (odds - 1) * given
    return (kept + odds.take(context) * passed_on * step.lower) / totals.take(context)


def times_seen(followers: np.ndarray, backoff: np.ndarray) -> np.ndarray:
    return followers / np.clip(backoff, _LEAST_BACKOFF, 1)


def split_probability(
    full: np.ndarray, backed_off: np.ndarray, backoff: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """A probability's own part, and the weight of the lower order in it.

    After Katz smoothing or pruning, an n-gram can have less than backing off would give it.
    """
    short = np.divide(full, backed_off, out=np.ones(len(full)), where=full < backed_off)
    return np.maximum(full - backed_off, 0), backoff * short
