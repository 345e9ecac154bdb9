import math

import numpy as np
import pytest

from lexspark.lm.backoff_odds import usual_coefficients
from lexspark.lm.mix import joint_vocabulary
from lexspark.lm.pool import PoolWeights, pool
from lexspark.lm.pool_tuning import tune_pool
from lexspark.lm.prune import prune
from tests.lm import oracle
from tests.lm.builders import arpa_bytes, as_dicts, encoded, model_of, random_lines

BOOSTS = np.array([[0.6, 0.3, 0.1, 0], [1, 2, 0.5, 0.7], [1, 0.4, 3, 0.2]])
WEIGHTS = PoolWeights(BOOSTS, usual_coefficients(3))


def components(seed, shard_size=None):
    """The first lacks its text's rarest words, so it has contexts with <unk>."""
    closed = [f"w{number}" for number in range(9)]
    return [
        model_of(
            random_lines(seed + 7 * n, first=2 * n),
            order=order,
            shard_size=shard_size,
            vocabulary=None if n else closed,
        )
        for n, order in enumerate((3, 3, 2))
    ]


def odds_factor(parts, weights, context):
    followers = [sum(gram[:-1] == context for gram in part[0]) for part in parts]
    seen = [n / part[1].get(context, 1) for n, part in zip(followers, parts, strict=True)]
    first = context[0]
    features = [
        1,
        0 if first == "<s>" else (math.log(merged(parts, weights, (first,))) + 7) / 3,
        first == "<unk>",
        first == "<s>",
        context[-1] == "<unk>",
        math.log(1 + sum(seen)) / 3,
        math.log(1 + seen[0]) / 3,
        math.log(1 + sum(seen[1:])) / 2,
        math.log((sum(seen) + 0.3) / (sum(followers) + 0.3)),
    ]
    return math.exp(np.dot(weights.odds[len(context) - 1], features))


def merged(parts, weights, gram, refund=0.3):
    """Count merging, from the components' ARPA files."""
    *boosts, hidden = weights.boosts[len(gram) - 1]
    if len(gram) == 1:
        return sum(b * part[0].get(gram, 0) for b, part in zip(boosts, parts, strict=True))
    kept, given, says = 0, hidden, hidden
    for number, (boost, part) in enumerate(zip(boosts, parts, strict=True)):
        listed = [each for each in part[0] if each[:-1] == gram[:-1]]
        backoff = part[1].get(gram[:-1], 1)
        shared = [each for each in listed if number and each in parts[0][0]]
        own = part[0][gram] - backoff * oracle.probability(part, gram[1:]) if gram in listed else 0
        kept += boost * (len(listed) / backoff * own + refund * (gram in shared))
        given += boost * (len(listed) - refund * len(shared))
        says += boost * len(listed) / backoff
    raised = given * odds_factor(parts, weights, gram[:-1])
    return (kept + raised * merged(parts, weights, gram[1:], refund)) / (says - given + raised)


@pytest.mark.parametrize("seed", range(2))
def test_agrees_with_plain_python_for_listed_and_unlisted_words(seed):
    models = components(seed, shard_size=25)
    actual = as_dicts(pool(models, WEIGHTS, joint_vocabulary(models)))
    parts = [as_dicts(each) for each in models]
    oracle.assert_sound(actual)
    for context in list(oracle.continuations(actual[0]))[::9]:
        for word in oracle.words_of(actual):
            expected = merged(parts, WEIGHTS, (*context, word))
            assert oracle.probability(actual, (*context, word)) == pytest.approx(expected, rel=2e-3)


def test_shards_change_nothing():
    whole, cut = components(3), components(3, shard_size=12)
    words = joint_vocabulary(whole)
    assert arpa_bytes(pool(cut, WEIGHTS, words)) == arpa_bytes(pool(whole, WEIGHTS, words))


@pytest.mark.parametrize("smoothing", ["kneser-ney", "katz", "witten-bell"])
def test_a_pruned_model_alone_stays_as_it_is_and_with_others_is_sound(smoothing):
    model = prune(model_of(random_lines(1, 200), order=3, smoothing=smoothing), size=150)
    unchanged = PoolWeights(np.array([[1, 1e-9]] * 3), 0 * WEIGHTS.odds)
    alone = pool([model], unchanged, model.vocabulary)
    oracle.assert_close(as_dicts(alone), as_dicts(model), 1e-3)
    models = [
        model,
        *(model_of(random_lines(n, first=n), smoothing=smoothing, order=3) for n in (2, 3)),
    ]
    oracle.assert_sound(as_dicts(pool(models, WEIGHTS, joint_vocabulary(models))))


def test_tuning_finds_a_peak_of_the_likelihood():
    models = [model_of(random_lines(s, 100, first=f), order=2) for s, f in [(1, 0), (2, 5)]]
    lines, words = random_lines(3, 900) + random_lines(4, 300, first=5), joint_vocabulary(models)
    parts, grams = [as_dicts(each) for each in models], oracle.raw_counts(lines, 2, None)

    def likelihood(boosts, odds):
        weights = PoolWeights(np.vstack([boosts[0] / boosts[0, :-1].sum(), boosts[1]]), odds)
        bigrams = ((gram, n) for gram, n in grams.items() if len(gram) == 2)
        return sum(n * math.log(merged(parts, weights, gram, 0)) for gram, n in bigrams)

    usual = PoolWeights(np.ones((2, 3)), usual_coefficients(2))
    boosts, odds = tune_pool(models, usual, encoded(lines), words, np.ones(len(words), bool))
    best = likelihood(boosts, odds)
    assert best > likelihood(*usual) + 20
    for factor in (0.5, 2):
        assert likelihood(boosts * [factor, 1, 1], odds) < best
        assert likelihood(boosts, odds + np.log(factor) * np.eye(1, odds.size)) < best
