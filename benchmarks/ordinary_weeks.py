"""The release against a nightly retrain, in fortnights that a seed draws, and in breaking ones.

python benchmarks/ordinary_weeks.py FOLDER    (it holds the warehouses en, fr, pt and it)
"""

import argparse
import datetime
import itertools
import random
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from corpus import DAY, LAST
from mixture_steps import fortnight

from lexspark.pipeline.backtest.stage import backtest
from lexspark.warehouse.state import State
from lexspark.warehouse.warehouse import open_warehouse

# Each vocabulary is smaller than its archive's, so that <unk> is a real class in every model.
WORDS = {"en": 60_000, "fr": 20_000, "pt": 30_000, "it": 8_000}
DRAWN = {"en": 2, "fr": 2, "pt": 1, "it": 1}
BREAKING = {"en": "2020-03-09", "fr": "2022-03-01"}
# The first days of fortnights that something was designed, tuned or shown on.
USED = {
    "en": "2017-09-11 2019-06-04 2019-08-12 2019-10-01 2020-01-01 2020-01-15 2020-01-18 "
    "2020-02-15 2020-02-29 2020-03-09 2020-03-18 2020-05-10 2020-06-01 2020-07-01 2020-07-15",
    "fr": "2022-02-10 2022-03-01 2022-04-10 2022-06-01 2022-06-15 2022-10-01",
    "pt": "2016-09-05 2016-09-19 2016-10-03",
    "it": "2020-04-12 2020-06-12",
}
_LEAST_DAYS = 10
day_of = datetime.date.fromisoformat


def draw(folder: Path, lang: str, seed: int) -> Iterator[datetime.date]:
    """From the later half of the archive's words, apart from each other and from those used."""
    words = dict(sorted(State.load(str(folder / lang)).words_by_day(LAST).items()))
    taken, total, before, firsts = list(map(day_of, USED[lang].split())), sum(words.values()), 0, []
    for day, count in words.items():
        if 2 * before >= total and sum(day + n * DAY in words for n in range(14)) >= _LEAST_DAYS:
            firsts.append(day)
        before += count
    rng = random.Random(f"{lang} {seed}")
    for _ in range(DRAWN[lang]):
        taken.append(rng.choice([d for d in firsts if all(abs(d - t).days >= 14 for t in taken)]))
        yield taken[-1]


def row(folder: Path, lang: str, first: datetime.date, is_drawn: bool, models: bool) -> str:
    pairs = {"default": "nightly"} if models else {}
    pairs |= {"shipped": "cutoffs"} if models and is_drawn and lang == "en" else {}
    settings = fortnight(str(folder / lang), first, WORDS[lang])
    settings = replace(settings, sizes=(WORDS[lang],), strategies=("decay",), perplexity=models)
    settings = replace(settings, models=(*pairs.values(), *pairs))  # type: ignore[arg-type]
    with open_warehouse(settings) as warehouse:
        found = backtest(warehouse, settings)
    cells = [lang, first, "drawn" if is_drawn else "breaking", f"{found['tokens']:,}"]
    cells += [f"base of {settings.fixed_until}", _foreseen(found)]
    for names in pairs.items():
        ours, theirs = map(found["models"].get, names)
        cells += [f"{theirs['perplexity']:.1f}", f"{ours['perplexity']:.1f}"]
        kinds = ("perplexity", "perplexity_in_vocabulary")
        cells += [f"{ours[kind] / theirs[kind] - 1:+.1%}" for kind in kinds]
        cells += filter(None, [theirs["cutoffs"], theirs["ngrams"], ours["ngrams"]])
    return f"| {' | '.join(map(str, cells))} |"


def _foreseen(found: dict[str, Any]) -> str:
    """A report gives its day's unknown-word rate. How often is the next day's within twice that?"""
    missed = found["results"][0]["missed_by_day"]
    rates = [count / day["tokens"] for count, day in zip(missed, found["days"], strict=True)]
    near = [today / 2 <= then <= 2 * today for today, then in itertools.pairwise(rates)]
    return f"{sum(near)} of {len(near)} nights"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--languages", nargs="+", choices=list(WORDS), default=list(WORDS))
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--models", action=argparse.BooleanOptionalAction, default=True)
    arguments = parser.parse_args()
    print("The last cells: the retrain, the release, the change, and that on known words; pruned")
    for lang in arguments.languages:
        firsts = dict.fromkeys(draw(arguments.folder, lang, arguments.seed), True)
        firsts |= {day_of(BREAKING[lang]): False} if lang in BREAKING else {}
        for first, is_drawn in firsts.items():
            print(row(arguments.folder, lang, first, is_drawn, arguments.models), flush=True)


if __name__ == "__main__":
    main()
