"""The articles closest to each story: tf-idf cosine, with one round of relevance feedback."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from lexspark.adapt.stories.index import Index, TfidfVectors, term_weights
from lexspark.engine.arrays import ranges, sort_with_order
from lexspark.engine.scratch import Handle

_FEEDBACK_ARTICLES, _FEEDBACK_WORDS = 10, 50
# A story's articles, best first. `day` counts from 1970, and `part` is the index's.
HIT = np.dtype([("score", "f8"), ("article", "i8"), ("day", "i4"), ("part", "i4")])
Weights = dict[int, float]  # by word


def retrieve(
    index: Index, stories: Sequence[Sequence[str]], most: int, relevant: float
) -> list[np.ndarray]:
    """The `most` closest articles of each story; none if the story alone finds no relevant one."""
    queries = [_query(index, words) for words in stories]
    closest = [
        hits[hits["score"] >= relevant] for hits in _search(index, queries, _FEEDBACK_ARTICLES)
    ]
    models = word_distributions(index, closest, score_power=1, count_power=1)
    expanded = [_expanded(index, *pair) for pair in zip(queries, models, strict=True)]
    return _search(index, expanded, most)


def _query(index: Index, words: Sequence[str]) -> Weights:
    ids = index.ids(words)
    ids, counts = np.unique(ids[ids >= 0], return_counts=True)
    return _unit(dict(zip(ids.tolist(), term_weights(counts, index.idf[ids]), strict=True)))


def _unit(weights: Weights) -> Weights:
    length = np.linalg.norm(list(weights.values()))
    return {word: float(weight / length) for word, weight in weights.items() if weight > 0}


def _expanded(index: Index, query: Weights, model: tuple[np.ndarray, np.ndarray]) -> Weights:
    """In equal parts, the query and the most telling words of its relevance model."""
    words, weights = model[0], model[1] * index.idf[model[0]]
    best = np.argsort(-weights.round(12), kind="stable")[:_FEEDBACK_WORDS]
    feedback = _unit(dict(zip(words[best].tolist(), weights[best], strict=True)))
    both = sorted({*query, *feedback}) if feedback else []
    return _unit({word: query.get(word, 0) + feedback.get(word, 0) for word in both})


def _search(index: Index, queries: Sequence[Weights], most: int) -> list[np.ndarray]:
    task = partial(_search_part, queries, most)
    found = index.runner.map("searching", task, list(enumerate(index.parts)))
    merged = ([np.empty(0, HIT), *(part[n] for part in found)] for n in range(len(queries)))
    return [_best(np.concatenate(hits), most) for hits in merged]


def _best(hits: np.ndarray, most: int) -> np.ndarray:
    if len(hits) > most:
        hits = hits[hits["score"] >= np.partition(hits["score"], -most)[-most]]
    return hits[np.lexsort((hits["article"], -hits["score"]))[:most]]


def _search_part(
    queries: Sequence[Weights], most: int, item: tuple[int, Handle]
) -> list[np.ndarray]:
    vectors = TfidfVectors(**item[1].load())
    asked = np.array([word for query in queries for word in query], np.int64)
    useful = np.flatnonzero(np.isin(vectors.word, asked, kind="table"))
    # By word, so that a query visits the articles of its own words alone.
    words, order = sort_with_order(vectors.word.take(useful).astype(np.uint64))
    row = (np.searchsorted(vectors.offsets, useful, "right") - 1).take(order)
    weight = vectors.weight.take(useful.take(order))
    hits = np.empty(len(vectors.articles), HIT)
    hits["article"], hits["day"], hits["part"] = vectors.articles, vectors.days, item[0]
    results = []
    for query in queries:
        own = np.array(list(query), np.uint64)
        starts = np.searchsorted(words, own)
        term, used = ranges(starts, np.searchsorted(words, own, "right") - starts)
        products = weight.take(used) * np.array(list(query.values())).take(term)
        # Rounded, so that the order of a sum's terms cannot reorder equal articles.
        hits["score"] = np.bincount(row.take(used), products, len(hits)).round(9)
        results.append(_best(hits[hits["score"] > 0], most))
    return results


def word_distributions(
    index: Index, found: Sequence[np.ndarray], score_power: float, count_power: float
) -> list[tuple[np.ndarray, np.ndarray]]:
    """Per story, (words, probabilities): its articles' distributions, mixed by their scores."""
    parts = np.unique(np.concatenate(found)["part"])
    items = [(index.parts[part], [hits[hits["part"] == part] for hits in found]) for part in parts]
    sums = index.runner.map("weighing words", partial(_sum_part, score_power, count_power), items)
    results = []
    for story, hits in enumerate(found):
        total = np.zeros(len(index.words))
        for words, weights in (part[story] for part in sums):
            total[words] += weights / (hits["score"] ** score_power).sum()
        results.append((np.flatnonzero(total), total[total > 0]))
    return results


def _sum_part(
    score_power: float, count_power: float, item: tuple[Handle, list[np.ndarray]]
) -> list[tuple[np.ndarray, np.ndarray]]:
    vectors, results = TfidfVectors(**item[0].load()), []
    order, lengths = np.argsort(vectors.articles), np.diff(vectors.offsets)
    for hits in item[1]:
        rows = order[np.searchsorted(vectors.articles[order], hits["article"])]
        hit, used = ranges(vectors.offsets[rows], lengths[rows])
        shares = vectors.times.take(used).astype(float) ** count_power
        shares *= (hits["score"] ** score_power / np.bincount(hit, shares)).take(hit)
        total = np.bincount(vectors.word.take(used), shares)
        results.append((np.flatnonzero(total), total[total > 0]))
    return results
