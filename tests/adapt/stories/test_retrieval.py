import datetime
import math
import random
from collections import Counter

import pyarrow as pa
import pytest

from lexspark.adapt.stories.index import article_terms, open_index
from lexspark.adapt.stories.retrieval import retrieve
from lexspark.engine.runner import LocalRunner
from lexspark.engine.scratch import FolderScratch

DAY = datetime.date(2025, 1, 15)


def random_words(rng, count):
    topic = rng.randrange(6)
    return [
        f"t{topic}w{rng.randrange(40)}" if rng.random() < 0.5 else f"w{int(rng.expovariate(0.03))}"
        for _ in range(count)
    ]


def unit(vector):
    length = math.sqrt(sum(value**2 for value in vector.values()))
    return {word: value / length for word, value in vector.items()}


def oracle(articles, query, stopped, most, least):
    """Every cosine, from dictionaries."""
    bags = {key: Counter(words) for key, (day, words) in articles.items() if day <= DAY}
    totals = sum(bags.values(), Counter())
    stopped = {*stopped, *sorted(totals, key=lambda w: (-totals[w], w))[: len(totals) // 20]}
    idf = {
        word: math.log((len(bags) + 1) / sum(word in bag for bag in bags.values()))
        for word in totals.keys() - stopped
    }

    def vector(bag):
        return unit({w: (1 + math.log(n)) * idf[w] for w, n in bag.items() if w in idf})

    def ranked(asked, count, least=1e-9):
        cosines = [
            (sum(asked.get(word, 0) * weight for word, weight in vector(bag).items()), key)
            for key, bag in bags.items()
        ]
        return sorted((each for each in cosines if each[0] >= least), reverse=True)[:count]

    asked, model = vector(Counter(query)), Counter()
    for score, key in ranked(asked, 10, least):
        content = {word: count for word, count in bags[key].items() if word in idf}
        model.update({w: score * n / sum(content.values()) * idf[w] for w, n in content.items()})
    if not model:
        return []
    feedback = unit(dict(sorted(model.items(), key=lambda each: (-each[1], each[0]))[:50]))
    return ranked(unit({w: asked.get(w, 0) + feedback.get(w, 0) for w in asked | feedback}), most)


@pytest.mark.parametrize(("seed", "parts"), [(0, 1), (1, 3), (2, 7)])
def test_retrieval_is_brute_force_cosine_up_to_the_day(tmp_path, seed, parts):
    rng, scratch = random.Random(seed), FolderScratch.create(str(tmp_path))
    articles = {
        rng.getrandbits(64) - 2**63: (DAY.replace(day=rng.randint(1, 20)), random_words(rng, 60))
        for _ in range(80)
    }
    rows = [
        {"article": key, "source": "s", "date": day, "month": day, "tokens": " ".join(words[n::3])}
        for n in range(3)
        for key, (day, words) in articles.items()
    ]
    tables = ([row for row in rows if row["article"] % parts == n] for n in range(parts))
    paths = [scratch.save_table(article_terms(pa.Table.from_pylist(each))) for each in tables]
    index = open_index(LocalRunner(), [paths[:2], *zip(paths[2:])], DAY, {"w20", "t1w1"})
    queries = [*(random_words(rng, 30) for _ in range(4)), ["w20", "unheard"]]
    found = retrieve(index, queries, most=12, relevant=0.1)
    assert [len(hits) for hits in found] == [12] * 4 + [0]
    for query, hits in zip(queries, found, strict=True):
        expected = oracle(articles, query, {"w20", "t1w1"}, 12, 0.1)
        assert hits["article"].tolist() == [key for _, key in expected]
        assert hits["score"] == pytest.approx([score for score, _ in expected])
        days = hits["day"].astype("datetime64[D]").tolist()
        assert days == [articles[key][0] for _, key in expected] and max(days, default=DAY) <= DAY
