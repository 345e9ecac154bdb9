"""The articles closest to each story: tf-idf cosine, with one round of relevance feedback."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from lexspark.config.stories import RetrievalSettings
from lexspark.stories.index import Index, Part, term_weights

FEEDBACK_ARTICLES, FEEDBACK_WORDS, FEEDBACK_WEIGHT = 10, 50, 0.5
_EPOCH = datetime.date(1970, 1, 1)
Query = dict[int, float]  # a weight for each word, of length one


class Hit(NamedTuple):
    score: float
    article: int
    date: datetime.date
    part: int


def retrieve(
    index: Index, stories: Sequence[Sequence[str]], settings: RetrievalSettings
) -> list[list[Hit]]:
    """Per story, best first. A story that matches nothing by itself is not expanded."""
    queries = [_query(index, words) for words in stories]
    closest = search(index, queries, FEEDBACK_ARTICLES, settings.min_score)
    expanded = [
        _expanded(index, query, model) if model else {}
        for query, model in zip(queries, _relevance_models(index, closest), strict=True)
    ]
    return search(index, expanded, settings.max_articles, settings.min_score)


def _query(index: Index, words: Sequence[str]) -> Query:
    ids = index.ids(words)
    ids, counts = np.unique(ids[ids >= 0], return_counts=True)
    return _unit(dict(zip(ids.tolist(), term_weights(counts, index.idf[ids]), strict=True)))


def _unit(weights: Query) -> Query:
    length = np.linalg.norm(list(weights.values()))
    return {word: float(weight / length) for word, weight in weights.items() if weight > 0}


def search(index: Index, queries: Sequence[Query], most: int, least: float) -> list[list[Hit]]:
    task = partial(_search_part, queries, most, least)
    found = index.runner.map("searching", task, list(enumerate(index.parts)))
    return [_best([hit for part in found for hit in part[n]], most) for n in range(len(queries))]


def _best(hits: list[Hit], most: int) -> list[Hit]:
    return sorted(hits, key=lambda hit: (-hit.score, hit.article))[:most]


def _search_part(
    queries: Sequence[Query], most: int, least: float, item: tuple[int, Part]
) -> list[list[Hit]]:
    vectors = item[1].vectors()
    asked = np.unique(np.array([word for query in queries for word in query], np.int64))
    useful = np.isin(vectors.word, asked)
    row, weight = vectors.row[useful], vectors.weight[useful]
    column = np.searchsorted(asked, vectors.word[useful])
    results = []
    for query in queries:
        wanted = np.zeros(len(asked))
        wanted[np.searchsorted(asked, list(query))] = list(query.values())
        # Rounded, so that the order of a sum's terms cannot reorder equal articles.
        scores = np.bincount(row, weight * wanted[column], len(vectors.articles)).round(9)
        rows = np.flatnonzero((scores >= least) & (scores > 0))
        rows = rows[np.lexsort((vectors.articles[rows], -scores[rows]))[:most]]
        columns = (each[rows].tolist() for each in (scores, vectors.articles, vectors.days))
        results.append(
            [
                Hit(score, article, _EPOCH + datetime.timedelta(day), item[0])
                for score, article, day in zip(*columns, strict=True)
            ]
        )
    return results


def _relevance_models(index: Index, closest: Sequence[Sequence[Hit]]) -> list[Query]:
    """Per story, the articles' word distributions, each weighted by its score."""
    wanted = defaultdict(set)
    for hit in (hit for hits in closest for hit in hits):
        wanted[hit.part].add(hit.article)
    items = [(index.parts[part], sorted(articles)) for part, articles in wanted.items()]
    parts = index.runner.map("reading the closest articles", _distributions, items)
    shares = {article: words for part in parts for article, words in part.items()}
    models: list[Query] = [defaultdict(float) for _ in closest]
    for model, hits in zip(models, closest, strict=True):
        for hit in hits:
            for word, share in shares[hit.article].items():
                model[word] += hit.score * share
    return models


def _distributions(item: tuple[Part, list[int]]) -> dict[int, Query]:
    vectors, result = item[0].vectors(), {}
    for row in np.flatnonzero(np.isin(vectors.articles, item[1])):
        span = slice(*np.searchsorted(vectors.row, [row, row + 1]))
        shares = vectors.count[span] / vectors.count[span].sum()
        words = vectors.word[span].tolist()
        result[int(vectors.articles[row])] = dict(zip(words, shares.tolist(), strict=True))
    return result


def _expanded(index: Index, query: Query, model: Query) -> Query:
    weights = {word: share * index.idf[word] for word, share in model.items()}
    best = sorted(weights, key=lambda word: (-weights[word], word))[:FEEDBACK_WORDS]
    feedback = _unit({word: weights[word] for word in best})
    return _unit(
        {
            word: (1 - FEEDBACK_WEIGHT) * query.get(word, 0)
            + FEEDBACK_WEIGHT * feedback.get(word, 0)
            for word in sorted({*query, *feedback})
        }
    )
