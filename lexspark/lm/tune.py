"""Mixture weights that make a text most likely."""

from collections.abc import Sequence

import numpy as np

from lexspark.errors import InputError
from lexspark.lm.corpus import Encoded, windows
from lexspark.lm.mix import Method, joint_vocabulary
from lexspark.lm.model import Model
from lexspark.lm.score import row_log_probabilities
from lexspark.lm.shard import exp10
from lexspark.lm.vocabulary import BOS, EOS, UNK, Vocabulary

_MOST_STEPS = 200
_FOLDS, _FOLD_RUN = 5, 25
_MOST_TOKENS = 200_000


def tune(
    models: Sequence[Model],
    text: Encoded,
    vocabulary: Vocabulary | None = None,
    method: Method = "linear",
) -> np.ndarray:
    """Words outside the mixture's vocabulary have no say: <unk> differs between components."""
    vocabulary = vocabulary or joint_vocabulary(models)
    top = max(model.order for model in models)
    rows = windows(vocabulary.ids(text.words).astype(np.uint32)[text.stream], top)
    rows = rows[rows[:, -1] != UNK]
    if not (rows[:, -1] != EOS).any():
        raise InputError("the tuning text has no word that any model knows. Check its case.")
    rows = rows[np.linspace(0, len(rows) - 1, min(len(rows), _MOST_TOKENS)).astype(np.intp)]
    terms = [_terms(model, vocabulary, rows, method) for model in models]
    own, backoff = np.stack(terms, axis=-1)
    return fit_weights(own) if method == "linear" else _cross_validate(own, backoff)


def _terms(model: Model, vocabulary: Vocabulary, rows: np.ndarray, method: Method) -> np.ndarray:
    """Per level and token, the model's own mass and its weight for the level below."""
    # No context holds </s>, so a history word that the model lacks makes it back off.
    ids = model.vocabulary.ids(vocabulary.words, missing=-1)[rows]
    known, rows = ids[:, -1] >= 0, np.where(ids < 0, EOS, ids).astype(np.uint32)
    if method == "linear":
        own = exp10(row_log_probabilities(model, rows)) * known
        return np.array([[own], [np.zeros_like(own)]])
    # <s> is never listed, so asking for it collects the backoff weights alone.
    probes = np.column_stack([rows[:, :-1], np.full(len(rows), BOS, np.uint32)])
    lengths = range(1, rows.shape[1] + 1)
    full = np.array([exp10(row_log_probabilities(model, rows[:, -n:])) * known for n in lengths])
    passed = np.array([row_log_probabilities(model, probes[:, -n:]) for n in lengths])
    backoff = exp10(np.diff(passed, axis=0, prepend=np.inf))
    own = np.maximum(full - backoff * np.roll(full, 1, axis=0), 0)
    return np.array([own, np.minimum(backoff, 1)])


def fit_weights(own: np.ndarray, counts: np.ndarray | None = None) -> np.ndarray:
    """EM for a linear mixture. The last two axes of `own` are tokens and components."""
    own = own.reshape(1, -1, own.shape[-1])
    return _em_path(own, np.zeros_like(own), counts)[-1]


def _cross_validate(own: np.ndarray, backoff: np.ndarray) -> np.ndarray:
    """Stop EM at the step that is best for the folds that it was not fitted on."""
    # Short runs in turn, or a text of one source after another would give unlike folds.
    folds = np.arange(own.shape[1]) // _FOLD_RUN % _FOLDS
    held_out = np.zeros(_MOST_STEPS + 1)
    for fold in np.unique(folds):
        inside = folds == fold
        path = _em_path(own[:, ~inside], backoff[:, ~inside])
        tested = own[:, inside], backoff[:, inside]
        scores = [np.log(_levels(*tested, weights)[-1]).sum() for weights in path]
        held_out += np.pad(scores, (0, len(held_out) - len(scores)), "edge")
    path = _em_path(own, backoff)
    return path[min(int(held_out.argmax()), len(path) - 1)]


def _levels(own: np.ndarray, backoff: np.ndarray, weights: np.ndarray) -> list[np.ndarray]:
    """Each token's probability at each level, after one for the nothing below the first."""
    levels = [np.zeros(own.shape[1])]
    for mass, passed in zip(own @ weights, backoff @ weights, strict=True):
        levels.append(np.maximum(mass + passed * levels[-1], 1e-300))
    return levels


def _em_path(
    own: np.ndarray, backoff: np.ndarray, counts: np.ndarray | None = None
) -> list[np.ndarray]:
    """The weights after each step. A token picks a component anew at each level it reaches."""
    path = [np.full(own.shape[-1], 1 / own.shape[-1])]
    while len(path) <= _MOST_STEPS and own.shape[1]:
        weights = path[-1]
        levels = _levels(own, backoff, weights)
        reach, picks = (1 if counts is None else counts) / levels[-1], np.zeros(len(weights))
        for level in reversed(range(len(own))):
            picks += reach @ own[level]
            if level:
                picks += (reach * levels[level]) @ backoff[level]
                reach = reach * (backoff[level] @ weights)
        path.append(picks * weights / (picks @ weights))
        if np.abs(path[-1] - weights).max() < 1e-6:
            break
    return path
