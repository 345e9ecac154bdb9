"""What each part of the daily recipe gains, added one at a time, against the nightly retrain.

python benchmarks/mixture_steps.py WAREHOUSE FIRST_DAY --words 20000
"""

import argparse
import datetime
from collections.abc import Iterator
from dataclasses import replace
from typing import Any
from unittest import mock

from corpus import DAY

from lexspark.config.backtest import BacktestCommand
from lexspark.lm import backoff_odds, pool_tuning
from lexspark.pipeline.backtest.models import ModelBacktest, chosen_words
from lexspark.pipeline.backtest.replay import replay
from lexspark.pipeline.daily.base_model import MOST_GROWTH
from lexspark.pipeline.sentences import HeldOut, export_texts
from lexspark.pipeline.stats.count import count
from lexspark.warehouse.state import State
from lexspark.warehouse.warehouse import Warehouse, open_warehouse

BASE_AGE = 45 * DAY  # half of --base-max-age


def steps(warehouse: Warehouse, whole: ModelBacktest) -> Iterator[tuple[str, ModelBacktest]]:
    def without(*names: str, **changes: Any) -> ModelBacktest:
        return replace(whole, names=names or ["default"], recipe=replace(whole.recipe, **changes))

    plain = without(mixing="linear", beta=0, recent_order=3)
    for_good = HeldOut(general_share=0.01)
    texts = export_texts(warehouse, datetime.date.min, datetime.date.max, for_good)
    yield "A linear mixture with trigrams", replace(plain, fixed=[], texts=texts)
    yield "The base knows contexts with `<unk>`", replace(plain, texts=texts)
    yield "Held-out text returns", plain
    yield "Components of the base's order", without(mixing="linear", beta=0)
    with (
        mock.patch.object(backoff_odds, "_USUAL", 0 * backoff_odds._USUAL),
        mock.patch.object(pool_tuning, "_ODDS_SPREAD", 1e-6),
    ):
        yield "Count merging, and its discounts", without(beta=0)
        yield "Rescaling", without()
    yield "The odds of backing off", without()


def compare(settings: BacktestCommand, every: int) -> None:
    with open_warehouse(settings) as warehouse:
        count(warehouse)
        days = list(replay(warehouse, settings))[::every]
        words = {day.date: chosen_words(day) for day in days}
        whole = ModelBacktest.of(warehouse, settings, days[0])

        def scored(backtest: ModelBacktest) -> list[float]:
            for each in words.items():
                backtest.test(*each)
            (found,) = backtest.details().values()
            return [found["perplexity"], found["perplexity_in_vocabulary"]]

        yardstick = scored(replace(whole, names=["nightly"]))
        print(f"{len(days)} days. The nightly retrain, and on known words alone: {yardstick}")
        for name, backtest in steps(warehouse, whole):
            changes = (
                ours / its - 1 for ours, its in zip(scored(backtest), yardstick, strict=True)
            )
            print(f"| {name} | {' | '.join(f'{each:+.2%}' for each in changes)} |", flush=True)


def fortnight(warehouse: str, first: datetime.date, words: int) -> BacktestCommand:
    """With a base that is half as far behind as `run` lets it get."""
    by_day, end = State.load(warehouse).words_by_day(first - DAY), first - BASE_AGE
    total = sum(by_day.values())
    while total > (1 + MOST_GROWTH / 2) * sum(n for day, n in by_day.items() if day <= end):
        end += DAY
    days: dict[str, Any] = {"from_": first, "to": first + 13 * DAY, "fixed_until": end}
    return BacktestCommand(warehouse=warehouse, fixed_size=words, order=4, **days)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse")
    parser.add_argument("first", type=datetime.date.fromisoformat)
    parser.add_argument("--words", type=int, default=20_000)
    parser.add_argument("--every", type=int, default=1, help="test only every so many days")
    arguments = parser.parse_args()
    compare(fortnight(arguments.warehouse, arguments.first, arguments.words), arguments.every)


if __name__ == "__main__":
    main()
