"""A release's phrases, from the articles of the last week and of the two months before it."""

import datetime
from collections.abc import Mapping
from functools import partial

import numpy as np
import pyarrow as pa

from lexspark.corpus.text.characters import clean, drop_unspoken
from lexspark.days import days_before
from lexspark.storage.tsv import format_rows
from lexspark.warehouse.data_files import rows_of_days
from lexspark.warehouse.warehouse import Warehouse
from lexspark.words.phrases.ranking import RECENT_DAYS, Phrase, rank_phrases

_PAST_DAYS = 60
_MOST_WORDS = 3_000_000  # of each period, as the driver holds them
_KEYS = 1 << 20


def phrase_table(warehouse: Warehouse, day: datetime.date) -> str:
    """Counts back from the newest day with articles. A large feed is sampled by article."""
    state = warehouse.state
    last = datetime.date.fromisoformat(max(each for each in state.days if each <= str(day)))
    days = [days_before(last, back) for back in range(RECENT_DAYS + _PAST_DAYS)]
    shares: dict[datetime.date, float] = {}
    for period in (days[:RECENT_DAYS], days[RECENT_DAYS:]):
        words = sum(state.days[str(each)][1] for each in period if str(each) in state.days)
        shares = dict.fromkeys(period, _MOST_WORDS / max(words, 1)) | shares
    runner = warehouse.cluster.runner_for(state.tokens({str(each)[:7] for each in days}))
    parts = runner.map(
        "finding phrases",
        partial(_sample, shares),
        warehouse.data_files("articles", list(map(str, days))),
    )
    articles = pa.concat_tables(parts).sort_by([("date", "ascending"), ("key", "ascending")])
    ages = (np.datetime64(last) - articles["date"].to_numpy()).astype(np.int64)
    phrases = rank_phrases(articles["text"].combine_chunks(), ages, state.text["lang"])
    return format_rows(Phrase._fields, phrases)


def _sample(shares: Mapping[datetime.date, float], path: str) -> pa.Table:
    rows = rows_of_days(sorted(shares), ["key", "date", "text"], path)
    wanted = np.array([shares[each] for each in rows["date"].to_pylist()])
    rows = rows.filter(rows["key"].to_numpy() % _KEYS < wanted * _KEYS)
    texts = [drop_unspoken(clean(text)) for text in rows["text"].to_pylist()]
    return rows.select(["key", "date"]).append_column("text", pa.array(texts, pa.string()))
