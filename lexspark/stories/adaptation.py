"""From the day's model and a story's articles to the story's model."""

from collections.abc import Collection
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from lexspark.arrays import encode_tokens, join_lines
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
_MOST_SWAPPED = 0.05
_WORD_WEIGHT = 0.1  # the articles' share, in judging which words the story may use


@dataclass(frozen=True)
class Evidence:
    """Sentences, with word strings joined if the day's model has them."""

    first_pass: pa.Array
    articles: list[pa.Array]  # closest first
    scores: list[float]


@dataclass(frozen=True)
class Swap:
    added: list[str]
    dropped: list[str]

    def applied(self, vocabulary: Vocabulary) -> Vocabulary:
        kept = np.ones(len(vocabulary), bool)
        kept[vocabulary.ids(self.dropped)] = False
        added = pa.array(self.added, pa.string())
        return Vocabulary(pa.concat_arrays([vocabulary.words.filter(kept), added]))


def word_shares(evidence: Evidence) -> dict[str, float]:
    """How likely the story is to use each word of its articles.

    The root of a count makes use by many articles worth more than many uses by one.
    """
    words, ids, offsets = encode_tokens(pa.concat_arrays(evidence.articles))
    lines = np.repeat(np.arange(len(evidence.articles)), list(map(len, evidence.articles)))
    pairs, counts = np.unique(
        np.repeat(lines, np.diff(offsets)) * len(words) + ids, return_counts=True
    )
    article, word = np.divmod(pairs, len(words))
    weights = np.array(evidence.scores) ** 2 / np.bincount(article, counts)
    weights /= np.sum(np.array(evidence.scores) ** 2)
    shares = np.bincount(word, np.sqrt(counts) * weights[article])
    return dict(zip(words.to_pylist(), shares.tolist(), strict=True))


def swap_words(
    day: Model, shares: dict[str, float], barred: Collection[str], kept: Collection[str]
) -> Swap:
    """The likeliest new words take the places of the rarest, for as long as they are likelier."""
    ids = day.vocabulary.ids(shares, missing=-1)
    likelihood = 10.0**day.unigrams
    likelihood[ids[ids >= 0]] += _WORD_WEIGHT * np.array(list(shares.values()))[ids >= 0]
    likelihood[: len(SPECIALS)] = likelihood[day.vocabulary.ids(kept)] = np.inf
    rarest = np.argsort(likelihood, kind="stable")[: max(int(_MOST_SWAPPED * len(likelihood)), 10)]
    new = [
        word
        for word, known in zip(shares, ids >= 0, strict=True)
        if not known and word not in barred
    ]
    new = sorted(new, key=lambda word: (-shares[word], word))
    pairs = zip(new, likelihood[rarest], strict=False)
    added = [
        word for word, bar in pairs if _WORD_WEIGHT * shares[word] > bar - likelihood[rarest[0]]
    ]
    return Swap(added, day.vocabulary.words.take(rarest[: len(added)]).to_pylist())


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
