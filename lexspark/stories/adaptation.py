"""From the day's model and a story's articles to the story's model."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.arrays import join_lines
from lexspark.config.model import ModelSettings
from lexspark.lm.corpus import encode_corpus, encode_lines
from lexspark.lm.estimate import estimate
from lexspark.lm.model import Model
from lexspark.lm.tune import tune
from lexspark.lm.vocabulary import SPECIALS, Vocabulary
from lexspark.tasks.scratch import put

# The closest few articles often tell the very story, and the rest its subject.
_CIRCLES = (4, 30)
_ORDER = 3
_LEAST_WEIGHT, _MOST_WEIGHT = 0.02, 0.7  # of each circle, and of all together
# How likely the day's vocabulary alone makes the word of rank r: 8 / r^1.7, which is Zipf's law.
_RANK_SCALE, _RANK_POWER = 8.0, 1.7


@dataclass(frozen=True)
class Evidence:
    """Sentences, with word strings joined if the day's model has them."""

    first_pass: pa.Array
    articles: list[pa.Array]  # closest first


@dataclass(frozen=True)
class Swap:
    added: list[str]
    dropped: list[str]

    def applied(self, vocabulary: Vocabulary) -> Vocabulary:
        kept = np.ones(len(vocabulary), bool)
        kept[vocabulary.ids(self.dropped)] = False
        added = pa.array(self.added, pa.string())
        return Vocabulary(pa.concat_arrays([vocabulary.words.filter(kept), added]))


def swap_words(
    ranked: pa.Array,
    words: pa.Array,
    shares: np.ndarray,
    barred: Collection[str],
    kept: Collection[str],
) -> Swap:
    """`ranked` is the day's vocabulary, best first, and `shares` say how likely the story's articles
    make each of `words`. New words take the places of the least likely, while they are likelier."""
    places = pc.index_in(words, ranked).fill_null(-1).to_numpy()
    likelihood = _RANK_SCALE / np.arange(1, len(ranked) + 1) ** _RANK_POWER
    likelihood[places[places >= 0]] += shares[places >= 0]
    likelihood[_among(ranked, kept)] = np.inf
    new = np.flatnonzero((places < 0) & ~_among(words, barred))
    new = new[np.argsort(-shares[new].round(15), kind="stable")][: len(ranked)]
    old = np.argsort(likelihood.round(15), kind="stable")[: len(new)]
    count = int((shares[new] > likelihood[old]).sum())
    return Swap(words.take(new[:count]).to_pylist(), ranked.take(old[:count]).to_pylist())


def _among(words: pa.Array, others: Collection[str]) -> np.ndarray:
    return pc.is_in(words, pa.array(others, pa.string())).to_numpy(zero_copy_only=False)


def components(
    day: Model, evidence: Evidence, vocabulary: Vocabulary, weight: float | None = None
) -> tuple[list[Model], list[float]]:
    """The day's model and one for each circle of articles, with weights from the first pass."""
    runner, models = day.runner, [day]
    settings, count = ModelSettings(order=min(_ORDER, day.order)), len(evidence.articles)
    for size in [*(size for size in _CIRCLES if size < count), count]:
        text = put(runner.scratch, {"text": join_lines(pa.concat_arrays(evidence.articles[:size]))})
        models.append(estimate(runner, encode_corpus(runner, [text]), settings, vocabulary).model)
    shares = np.ones(len(models) - 1)
    first_pass = encode_lines(evidence.first_pass)
    if vocabulary.ids(first_pass.words[len(SPECIALS) :]).any():
        shares = np.maximum(tune(models, first_pass, vocabulary)[1:], _LEAST_WEIGHT)
    total = weight or min(float(shares.sum()), _MOST_WEIGHT)
    return models, [1 - total, *(shares / shares.sum() * total).tolist()]
