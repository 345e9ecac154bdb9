"""What the feeds sent lately, as a release's report shows it."""

import datetime
from collections import Counter
from collections.abc import Sequence
from functools import partial
from typing import Any

from lexspark.days import days_before
from lexspark.warehouse.data_files import rows_of_days
from lexspark.warehouse.warehouse import Warehouse

_DAYS, _MOST_SENTENCES, _MOST_CHARACTERS = 30, 20, 300


def feed_profile(warehouse: Warehouse, day: datetime.date) -> dict[str, Any]:
    """Of the 30 calendar days up to the newest with articles. Other days' files stay unread."""
    state = warehouse.state
    last = datetime.date.fromisoformat(max(each for each in state.days if each <= str(day)))
    days = sorted({days_before(last, back) for back in range(_DAYS)})
    dates = list(map(str, days))
    runner = warehouse.cluster.runner_for(state.tokens({each[:7] for each in dates}))
    # A feed whose articles are all copies has not gone quiet.
    sent = warehouse.data_files("articles", dates) + warehouse.data_files("duplicates", dates)
    articles = _total(runner.map("counting articles", partial(_articles, days), sent))
    paths = warehouse.data_files("sentences", dates)
    repeats = _total(runner.map("counting boilerplate", partial(_boilerplate, days), paths))
    commonest = sorted(repeats, key=lambda pair: (-repeats[pair], pair))[:_MOST_SENTENCES]
    return {
        "days": days,
        "articles": {
            source: [articles[source, each] for each in days]
            for source in sorted({source for source, _ in articles})
        },
        "repeated": [
            {"source": source, "sentence": text[:_MOST_CHARACTERS], "copies": repeats[source, text]}
            for source, text in commonest
        ],
    }


def _total(parts: Sequence[Counter[Any]]) -> Counter[Any]:
    total: Counter[Any] = Counter()
    for part in parts:
        total.update(part)
    return total


def _articles(days: Sequence[datetime.date], path: str) -> Counter[tuple[str, datetime.date]]:
    rows = rows_of_days(days, ["source", "date"], path)
    return Counter(zip(rows["source"].to_pylist(), rows["date"].to_pylist(), strict=True))


def _boilerplate(days: Sequence[datetime.date], path: str) -> Counter[tuple[str, str]]:
    rows = rows_of_days(days, ["source", "date", "tokens", "boilerplate"], path)
    rows = rows.filter(rows["boilerplate"])
    return Counter(zip(rows["source"].to_pylist(), rows["tokens"].to_pylist(), strict=True))
