import math

import numpy as np
import pytest

from lexspark.errors import InputError
from lexspark.lm.mix import mix
from lexspark.lm.tune import tune
from lexspark.lm.vocabulary import Vocabulary
from tests.lm import oracle
from tests.lm.builders import arpa_bytes, as_dicts, encoded, model_of, random_lines

WEIGHTS = [0.5, 0.3, 0.2]


def components(seed, shard_size=None, last="katz"):
    """Three orders, three smoothers and three overlapping vocabularies."""
    return [
        model_of(random_lines(seed), order=4, shard_size=shard_size),
        model_of(random_lines(seed + 50, first=6), order=1 + seed % 3, smoothing="witten-bell"),
        model_of(random_lines(seed + 99, first=3), order=3, smoothing=last, shard_size=shard_size),
    ]


@pytest.mark.parametrize("seed", range(4))
def test_agrees_with_plain_python(seed):
    models = components(seed, shard_size=20)
    actual = as_dicts(mix(models, WEIGHTS, shard_size=45))
    oracle.assert_close(actual, oracle.mix([as_dicts(each) for each in models], WEIGHTS), 3e-4)
    oracle.assert_sound(actual)


def test_a_lacking_word_does_not_get_the_unknown_probability():
    small = model_of(["a x y z"], order=1, vocabulary=["a"])
    large = model_of(["a b"], order=1)
    mixed = as_dicts(mix([small, large], [0.9, 0.1]))[0]
    assert as_dicts(small)[0][("<unk>",)] > 0.3
    assert mixed[("b",)] == pytest.approx(0.1 * as_dicts(large)[0][("b",)], rel=1e-5)


@pytest.mark.parametrize("seed", range(4))
def test_a_vocabulary_folds_other_words_into_unk(seed):
    models = components(seed, shard_size=15)
    words = [f"w{number}" for number in range(seed % 2, 20, 2)]
    actual = as_dicts(mix(models, WEIGHTS, Vocabulary(words), shard_size=25))
    restricted = [oracle.restrict(as_dicts(each), words) for each in models]
    oracle.assert_close(actual, oracle.mix(restricted, WEIGHTS), 3e-4)
    oracle.assert_sound(actual)


def test_shards_change_nothing():
    whole = arpa_bytes(mix(components(7), WEIGHTS))
    for inner, outer in [(12, None), (None, 30), (40, 17)]:
        assert arpa_bytes(mix(components(7, inner), WEIGHTS, shard_size=outer)) == whole


def test_frequency_mixture_agrees_with_plain_python():
    models = components(2, last="absolute")
    actual = as_dicts(mix(models, WEIGHTS, method="frequencies", shard_size=60))
    parts = [as_dicts(each) for each in models]
    for context in list(oracle.continuations(actual[0]))[::5]:
        for word in oracle.words_of(actual):  # unlisted words too: this mixture is exact
            expected = oracle.mixed_frequencies(parts, WEIGHTS, (*context, word))
            assert oracle.probability(actual, (*context, word)) == pytest.approx(expected, rel=1e-3)


@pytest.mark.parametrize("method", ["linear", "frequencies"])
def test_tuned_weights_match_a_grid_search(method):
    models = [model_of(random_lines(s, 150, first=f), order=3) for s, f in [(1, 0), (2, 5)]]
    lines = random_lines(3, 100) + random_lines(4, 40, first=5)
    parts = [as_dicts(each) for each in models]
    sentences = [("<s>", *line.split(), "</s>") for line in lines]
    grams = [s[max(end - 3, 0) : end] for s in sentences for end in range(2, len(s) + 1)]

    def likelihood(first):
        weights = [first, 1 - first]
        if method == "frequencies":
            return sum(math.log(oracle.mixed_frequencies(parts, weights, g)) for g in grams)
        both = ([oracle.probability(part, g) for part in parts] for g in grams)
        return sum(math.log(np.dot(weights, each)) for each in both)

    best = max(np.arange(0.02, 1, 0.02), key=likelihood)
    weights = tune(models, encoded(lines), method=method)
    assert weights.sum() == pytest.approx(1)
    # Cross-validation may stop a little short of the text's own optimum.
    assert weights[0] == pytest.approx(best, abs=0.02 if method == "linear" else 0.08)


def test_tuning_text_of_unknown_words_is_refused():
    with pytest.raises(InputError, match="no word that any model knows"):
        tune(components(0), encoded(["W1 W2"]))
