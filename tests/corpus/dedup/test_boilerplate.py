import datetime

import pyarrow as pa
from hypothesis import given
from hypothesis import strategies as st

from lexspark.corpus.dedup.boilerplate import mark_boilerplate, recurring_sentences, with_text_hash


def month(number):
    return datetime.date(1969 + number // 12, 1 + number % 12, 1)


@given(st.lists(st.tuples(st.integers(9, 15), st.integers(-1, 1)), max_size=25))
def test_a_sentence_recurs_after_three_months_running(seen):
    schema = pa.schema({"month": pa.date32(), "text_hash": pa.int64()})
    long = pa.table([[month(n) for n, _ in seen], [text for _, text in seen]], schema=schema)
    expected = {(month(n + 1), t) for n, t in seen if {(n - 1, t), (n - 2, t)} <= set(seen)}
    found = [tuple(row.values()) for row in recurring_sentences(long).to_pylist()]
    assert sorted(found) == sorted(expected)


@given(
    st.lists(
        st.tuples(st.integers(0, 1), st.sampled_from("ab"), st.sampled_from("xyz")), min_size=1
    ),
    st.integers(0, 3),
    st.randoms(),
)
def test_later_copies_and_recurring_sentences_are_marked(said, most, random):
    rows = [
        {"date": month(n), "month": month(n), "article": place, "position": 0}
        | {"source": source, "tokens": tokens}
        for place, (n, source, tokens) in enumerate(said)
    ]
    random.shuffle(rows)
    recurring = pa.table({"month": [month(1)] * 2, "source": ["a", "b"], "tokens": ["z", "z"]})
    marked = mark_boilerplate(
        with_text_hash(pa.Table.from_pylist(rows)), most, with_text_hash(recurring), spared=["b"]
    )
    assert dict(
        zip(*marked.select(["article", "boilerplate"]).to_pydict().values(), strict=True)
    ) == {
        place: each == (1, "a", "z") or 0 < most <= said[:place].count(each)
        for place, each in enumerate(said)
    }
