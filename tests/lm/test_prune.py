import random

import pytest

from lexspark.errors import InputError
from lexspark.lm.marginals import chain_steps
from lexspark.lm.mix import mix
from lexspark.lm.prune import prune
from lexspark.lm.refit import ROUNDS
from lexspark.lm.score import Score, token_log_probabilities
from lexspark.lm.smoothing import SMOOTHERS
from lexspark.lm.vocabulary import Vocabulary
from tests.lm import oracle
from tests.lm.builders import as_dicts, encoded, model_of, random_lines


@pytest.mark.parametrize("shard_size", [None, 25])
@pytest.mark.parametrize(("order", "smoothing"), [(2, "absolute"), (3, "katz"), (4, "kneser-ney")])
def test_agrees_with_plain_python(order, smoothing, shard_size):
    model = model_of(random_lines(order), order=order, smoothing=smoothing, shard_size=shard_size)
    original, steps, threshold = as_dicts(model), chain_steps(order), 1.1e-3
    worth = oracle.worths(original, steps)
    kept = [gram for gram in original[0] if worth.get(gram, 1) >= threshold]
    assert len(model.vocabulary) + 10 < len(kept) < len(original[0]) - 10

    plain = as_dicts(prune(model, threshold, refit=False))
    oracle.assert_close(plain, oracle.with_backoffs({gram: original[0][gram] for gram in kept}))
    refitted = as_dicts(prune(model, threshold))
    oracle.assert_close(refitted, oracle.refit(original, kept, steps, ROUNDS), 3e-4)


@pytest.fixture(scope="module")
def large():
    return model_of(random_lines(5, sentences=4000, words=300), order=4, shard_size=2500)


@pytest.mark.parametrize("size", [700, 2000, 15000])
def test_size_lands_just_under_its_target(large, size):
    assert 0.99 * size <= sum(prune(large, size=size).sizes) <= size


def test_refitting_helps_on_unseen_text(large):
    text = encoded(random_lines(6, sentences=1000, words=300))
    plain, refitted = (
        Score().add(*token_log_probabilities(prune(large, size=600, refit=refit), text)).perplexity
        for refit in (False, True)
    )
    assert refitted < 0.97 * plain


def test_protected_words_keep_their_ngrams(large):
    pruned = as_dicts(prune(large, size=1500, keep=["w120", "absent"]))
    wanted = {gram for gram in as_dicts(large)[0] if "w120" in gram}
    assert len(wanted) > 50
    assert wanted <= pruned[0].keys()


def test_impossible_sizes_are_refused(large):
    with pytest.raises(InputError, match="below the model's"):
        prune(large, size=10)
    with pytest.raises(InputError, match="--keep"):
        prune(large, size=400, keep=["w0"])


def test_pruning_everything_leaves_a_sound_unigram_model(large):
    pruned = prune(large, threshold=10)
    assert pruned.order == 1
    oracle.assert_sound(as_dicts(pruned))


@pytest.mark.parametrize("seed", range(10))
def test_any_chain_of_operations_stays_sound(seed):
    rng = random.Random(seed)

    def fresh():
        return model_of(
            random_lines(rng.random(), 40, rng.randint(3, 12), rng.randint(0, 4)),
            order=rng.randint(1, 5),
            smoothing=rng.choice(sorted(SMOOTHERS)),
            shard_size=rng.choice([None, 40]),
        )

    model = fresh()
    for _ in range(4):
        if rng.random() < 0.5:
            size = rng.randint(len(model.vocabulary), sum(model.sizes))
            model = prune(model, size=size, refit=rng.random() < 0.7)
        else:
            other = fresh()
            words = rng.choice([None, Vocabulary(other.vocabulary.plain_words()[1:])])
            method = rng.choice(["linear", "frequencies"])
            model = mix([model, other], [rng.random(), 1], words, method, rng.choice([None, 70]))
        oracle.assert_sound(as_dicts(model))
