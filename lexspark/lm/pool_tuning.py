"""The weights of count merging that make a text most likely."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from lexspark.lm.backoff_odds import context_features, odds_factors
from lexspark.lm.corpus import Encoded
from lexspark.lm.mix import mixed_unigrams
from lexspark.lm.model import Model
from lexspark.lm.pool import PoolWeights, split_probability, times_seen
from lexspark.lm.project import new_ids
from lexspark.lm.tune import component_terms, tuning_rows
from lexspark.lm.vocabulary import Vocabulary

_MOST_TOKENS, _MOST_STEPS = 50_000, 20
_CURVATURE_TOKENS = 10_000  # it only sizes the steps, so a sample will do
# The prior's standard deviations of a log weight: in all orders together, and in each apart.
_SPREAD, _SPREAD_BY_ORDER = 0.5, 0.25
_ODDS_SPREAD = 0.2


class _Terms(NamedTuple):
    """The axes are order, component and token. The hidden counts are the last component."""

    own: np.ndarray
    passed: np.ndarray
    backoff: np.ndarray
    seen: np.ndarray
    features: np.ndarray  # by order from 2 up, feature and token


def tune_pool(
    models: Sequence[Model],
    usual: PoolWeights,
    text: Encoded,
    vocabulary: Vocabulary,
    scored: np.ndarray,
) -> PoolWeights:
    """The likeliest weights, given a text and a prior around the `usual` ones.

    Only the words of the mask `scored` count. Refunds are left out, as they hardly move the best.
    """
    rows = tuning_rows(text, vocabulary, len(usual.boosts), _MOST_TOKENS, scored)
    return _most_likely(_terms(models, usual, vocabulary, rows), usual)


def _terms(
    models: Sequence[Model], usual: PoolWeights, vocabulary: Vocabulary, rows: np.ndarray
) -> _Terms:
    orders = len(usual.boosts)
    shape = (orders, len(models) + 1, len(rows))
    own, passed, backoff, seen = np.zeros(shape), np.ones(shape), np.ones(shape), np.ones(shape)
    seen[0, -1] = 0
    counts = np.zeros((orders, 3, len(rows)))
    for column, model in enumerate(models):
        full, weight, followers = component_terms(model, vocabulary, rows)
        for level in range(orders):
            backed_off = weight[level] * full[level - 1]
            own[level, column], passed[level, column] = split_probability(
                full[level], backed_off, weight[level]
            )
        backoff[:, column] = np.minimum(weight, 1)
        seen[1:, column] = times_seen(followers[1:], weight[1:])
        if column == models.index(model):  # one model may serve as several components
            counts[:, min(column, 1)] += seen[:, column]
            counts[:, 2] += followers

    ids = [new_ids(model, vocabulary) for model in models]
    unigrams = mixed_unigrams(models, usual.boosts[0, :-1].tolist(), ids, len(vocabulary))
    features = np.zeros((*usual.odds.shape, len(rows)))
    for level in range(1, orders):
        first, last = rows[:, -1 - level], rows[:, -2]
        features[level - 1] = context_features(unigrams, first, last, counts[level])
    return _Terms(own, passed, backoff, seen, features)


def _most_likely(terms: _Terms, usual: PoolWeights) -> PoolWeights:
    """By Fisher scoring. The parameters are log factors for the boosts, then shifts of the odds."""
    (orders, columns), cut = usual.boosts.shape, usual.boosts.size
    covariance = _ODDS_SPREAD**2 * np.eye(cut + usual.odds.size)
    together = np.kron(np.ones((orders, orders)), np.eye(columns))
    covariance[:cut, :cut] = _SPREAD**2 * together + _SPREAD_BY_ORDER**2 * np.eye(cut)
    prior = np.linalg.inv(covariance)

    def weights(point: np.ndarray) -> PoolWeights:
        factors, shifts = point[:cut].reshape(orders, columns), point[cut:]
        odds = usual.odds + shifts.reshape(usual.odds.shape)
        return PoolWeights(usual.boosts * np.exp(factors), odds)

    def posterior(point: np.ndarray) -> tuple[float, np.ndarray]:
        likelihood, slopes = _likelihood(terms, weights(point))
        return likelihood - float(point @ prior @ point) / 2, slopes

    point, rate = np.zeros(len(prior)), 1.0
    best, slopes = posterior(point)
    stride = slopes.shape[1] // _CURVATURE_TOKENS or 1
    for _ in range(_MOST_STEPS):
        sample = np.ascontiguousarray(slopes[:, ::stride])
        # Not BLAS, whose sums depend on its number of threads.
        information = stride * np.einsum("it,jt->ij", sample, sample) + prior
        step = rate * np.linalg.solve(information, slopes.sum(axis=1) - prior @ point)
        value, found = posterior(point + step)
        if abs(value - best) < 0.01:
            break
        if value > best:
            point, best, slopes = point + step, value, found
        else:
            rate /= 2
    return weights(point.round(4))


def _likelihood(terms: _Terms, weights: PoolWeights) -> tuple[float, np.ndarray]:
    """The text's log likelihood, and each token's slope by each parameter."""
    orders, _, tokens = terms.own.shape
    by_boost, by_odds = np.empty_like(terms.own), np.empty((orders, tokens))
    probability = np.zeros(tokens)
    for level in range(orders):
        odds = odds_factors(weights.odds[level - 1], terms.features[level - 1]) if level else 1.0
        says = terms.seen[level] * weights.boosts[level, :, None]
        given = says * terms.backoff[level]
        counts = says + (odds - 1) * given
        total = counts.sum(axis=0)
        passed = odds * says * terms.passed[level] / total
        offered = says * terms.own[level] / total + passed * probability
        lower, probability = probability, np.maximum(offered.sum(axis=0), 1e-300)
        through = passed.sum(axis=0)
        by_boost[:level] *= through
        by_odds[:level] *= through
        by_boost[level] = offered - counts * (probability / total)
        by_odds[level] = through * lower - odds * given.sum(axis=0) * probability / total
    slopes = [by_boost, by_odds[1:, None] * terms.features]
    stacked = np.concatenate([each.reshape(-1, tokens) for each in slopes])
    return float(np.log(probability).sum()), stacked / probability
