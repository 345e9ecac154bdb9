"""What `rescale`, `mix --method frequencies` and a component for in-domain text gain.

python benchmarks/mixing.py WAREHOUSE FIRST_DAY --since D --source NAME

The test is 14 days of one source. Its earlier text stands in for transcripts.
"""

import argparse
import datetime
import tempfile
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
from corpus import DAY

from lexspark.config.daily import MixtureSettings
from lexspark.config.models import ModelSettings, RescaleCommand
from lexspark.config.spark import WarehouseSettings
from lexspark.engine.arrays import join_lines
from lexspark.engine.runner import LocalRunner
from lexspark.evaluate.perplexity import measure
from lexspark.lm.arpa_reader import read_arpa
from lexspark.lm.arpa_writer import write_arpa
from lexspark.lm.estimate import estimate
from lexspark.lm.mix import Method, mix
from lexspark.lm.model import Model
from lexspark.lm.tune import tune
from lexspark.pipeline.daily.base_model import build_base
from lexspark.pipeline.daily.mixture import build_mixture, tuning_span, tuning_text
from lexspark.pipeline.models.mix_prune import rescale_file
from lexspark.pipeline.sentences import Span, export_texts
from lexspark.warehouse.warehouse import Warehouse, open_warehouse

WORDS = 30_000
METHODS: tuple[Method, ...] = ("linear", "frequencies")


def rescaled(model: Model, lines: pa.Array) -> Model:
    with tempfile.TemporaryDirectory() as folder:
        lm, text, out = (f"{folder}/{name}" for name in ("lm.arpa", "text", "out.arpa"))
        write_arpa(model, lm)
        Path(text).write_bytes(join_lines(lines).data)
        rescale_file(RescaleCommand(lm=lm, text=text, out=out, scratch=folder))
        return read_arpa(out, model.runner)


def compare(warehouse: Warehouse, since: datetime.date, first: datetime.date, source: str) -> None:
    night, end, runner = first - DAY, first - 45 * DAY, LocalRunner()
    plain = export_texts(warehouse, since, night)
    warehouse.state.roles[source] = "transcripts"  # in memory only
    marked = export_texts(warehouse, since, first + 13 * DAY)
    lines = marked.sample(Span(first, datetime.date.max, transcripts=True), 1 << 32)
    words = plain.corpus(runner, Span(since, night)).commonest(WORDS)
    print(f"{len(lines):,} sentences; {marked.words(Span(since, night, True)):,} in-domain words")

    settings = MixtureSettings(size=0)
    base = build_base(warehouse.cluster, plain, end, settings, wanted=words.plain_words())
    for name, texts in (("As news", plain), ("With the role transcripts", marked)):
        tuning = tuning_span(texts, night, end)
        model = build_mixture(warehouse.cluster, texts, base, words, night, tuning, settings).model
        print(f"| {name} | {measure(model, lines).perplexity:.1f} |", flush=True)

    held = Span(first - 21 * DAY, night, transcripts=True)
    news = Span(since, held.first - DAY)
    corpora = (marked.corpus(runner, span) for span in (news, replace(news, transcripts=True)))
    models = [estimate(runner, corpus, ModelSettings(), words).model for corpus in corpora]
    for name, model in (
        ("Other news", models[0]),
        ("`rescale`", rescaled(models[0], marked.sample(held, 1 << 32))),
    ):
        print(f"| {name} | {measure(model, lines).perplexity:.1f} |", flush=True)
    for method in METHODS:
        weights = tune(models, tuning_text(marked, held), words, method).tolist()
        found = measure(mix(models, weights, words, method), lines)
        print(f"| `mix --method {method}` | {found.perplexity:.1f} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse")
    parser.add_argument("first", type=datetime.date.fromisoformat)
    parser.add_argument("--since", type=datetime.date.fromisoformat, required=True)
    parser.add_argument("--source", required=True)
    flags = parser.parse_args()
    with open_warehouse(WarehouseSettings(warehouse=flags.warehouse)) as warehouse:
        compare(warehouse, flags.since, flags.first, flags.source)


if __name__ == "__main__":
    main()
