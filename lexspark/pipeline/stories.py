"""The stories stage: a model and a lexicon for each story of a show."""

import itertools
import logging
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from lexspark import files
from lexspark.config.stories import StoriesSettings
from lexspark.errors import InputError
from lexspark.lm.arpa_reader import read_arpa
from lexspark.lm.arpa_writer import write_arpa
from lexspark.lm.mix import mix
from lexspark.lm.model import Model
from lexspark.lm.storage import load_model, save_model
from lexspark.pipeline.story_evidence import (
    Story,
    article_rows,
    found_starts,
    gather_stories,
    index_of,
)
from lexspark.pipeline.story_words import StoryWords
from lexspark.pipeline.text_rules import stored_rules
from lexspark.store.releases import MODEL, Release, Releases
from lexspark.store.state import to_json
from lexspark.store.warehouse import Warehouse, open_warehouse
from lexspark.stories.adaptation import Evidence, Swap, components
from lexspark.stories.show import Unit, read_show
from lexspark.strings.joiner import Joiner
from lexspark.tasks.runner import LocalRunner
from lexspark.tasks.scratch import FolderScratch
from lexspark.text import normalizer
from lexspark.tsv import format_rows

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

log = logging.getLogger(__name__)
FORMAT_VERSION = 1
_LISTING, _FOLDER = "stories.json", re.compile(r"story-\d+")
_SHOWN = ("id", "source", "title")
_FITS_A_TASK = 15_000_000  # n-grams of the day's model


@dataclass(frozen=True)
class _Built:
    path: str  # in the scratch folder
    ngrams: list[int]
    weight: float


def stories(settings: StoriesSettings, spark: "SparkSession | None" = None) -> dict[str, Any]:
    files.require_writable(files.join(settings.out, _LISTING))
    with open_warehouse(settings, spark) as warehouse:
        rules, release = stored_rules(warehouse), _release(warehouse, settings)
        day, words = settings.date or release.date, StoryWords(warehouse, release, settings)
        units = read_show(settings.transcript, normalizer(rules), settings.boundaries)
        index = index_of(warehouse, day)
        starts = sorted({0, *(place for place, unit in enumerate(units) if unit.opens_story)})
        given = settings.segment == "auto" and bool(settings.boundaries or starts[1:])
        if settings.segment == "none":
            starts = [0]
        elif not given:
            starts = found_starts(index, [unit.words for unit in units], rules.lang)
        parts = [units[start:end] for start, end in itertools.pairwise([*starts, len(units)])]
        warehouse.cluster.expect(release.ngrams * len(parts))
        log.info("Retrieving articles for %d stories", len(parts))
        found = gather_stories(warehouse, index, parts, settings)

        model = read_arpa(release.path(MODEL), warehouse.cluster.runner_for(release.ngrams))
        adapted = {n: story for n, story in enumerate(found) if len(story.hits)}
        swaps = words.swaps(adapted)
        evidence = {n: _joined(story.evidence, words.joiner) for n, story in adapted.items()}
        log.info("Mixing %d story models", len(adapted))
        built = _build_all(warehouse, model, evidence, swaps, settings.story_weight)

        _clear(settings.out)
        listing = []
        for n, (story, table) in enumerate(
            zip(found, _article_tables(warehouse, found), strict=True)
        ):
            name, swap = f"story-{n + 1:02d}", swaps.get(n, Swap([], []))
            made = built.get(n, _Built(release.path(MODEL), model.sizes, 0.0))
            spoken = "".join(" ".join(unit.words) + "\n" for unit in story.units)
            contents = words.files(model, swap) | {"articles.tsv": table, "transcript.txt": spoken}
            files.copy(made.path, files.join(settings.out, name, MODEL))
            for file, text in contents.items():
                files.write_bytes(files.join(settings.out, name, file), text.encode())
            listing.append(
                {"folder": name, "adapted": n in built, "articles": len(story.hits)}
                | {"weight": made.weight, "words_swapped": len(swap.added), "ngrams": made.ngrams}
                | _extent(story.units)
            )
    how = "given" if given else "none" if settings.segment == "none" else "cohesion"
    summary = {"format_version": FORMAT_VERSION, "date": str(day), "release": str(release.date)}
    result = summary | {"boundaries": how, "stories": listing}
    files.write_bytes(files.join(settings.out, _LISTING), to_json(result))
    return result


def _release(warehouse: Warehouse, settings: StoriesSettings) -> Release:
    releases = Releases(warehouse.folder)
    passed = releases.passed(settings.date) if settings.date else releases.passed()
    if not passed:
        up_to, flag = (
            (f" up to {settings.date}", f" --date {settings.date}") if settings.date else ("", "")
        )
        raise InputError(
            f"the warehouse {warehouse.folder} has no release{up_to} to adapt. "
            f"Make one with `lexspark run{flag}`."
        )
    if settings.date and passed[-1].date < settings.date:
        log.info("Adapting the release of %s, the newest up to that day", passed[-1].date)
    return passed[-1]


def _joined(evidence: Evidence, join: Joiner) -> Evidence:
    return Evidence(join(evidence.first_pass), list(map(join, evidence.articles)))


def _build_all(
    warehouse: Warehouse,
    day: Model,
    evidence: dict[int, Evidence],
    swaps: dict[int, Swap],
    weight: float | None,
) -> dict[int, _Built]:
    """A task for each story; but a model too large for one takes the whole cluster in turn."""
    cluster, size = warehouse.cluster, sum(day.sizes)
    items = [(each, swaps[n]) for n, each in evidence.items()]
    if size > _FITS_A_TASK:
        built = [_build(cluster.scratch, day, weight, *item) for item in items]
    else:
        task = partial(_build_alone, cluster.scratch, save_model(day, cluster.scratch), weight)
        built = cluster.runner_for(size * len(items)).map("story models", task, items)
    return dict(zip(evidence, built, strict=True))


def _build_alone(
    scratch: FolderScratch,
    stored: dict[str, Any],
    weight: float | None,
    item: tuple[Evidence, Swap],
) -> _Built:
    return _build(
        scratch, load_model(LocalRunner(threads=1), scratch.folder, stored), weight, *item
    )


def _build(
    scratch: FolderScratch, day: Model, weight: float | None, evidence: Evidence, swap: Swap
) -> _Built:
    vocabulary = swap.applied(day.vocabulary)
    models, weights = components(day, evidence, vocabulary, weight)
    mixed = mix(models, weights, vocabulary)
    write_arpa(mixed, path := scratch.new_path(".gz"))
    for model in (mixed, *models[1:]):
        model.discard()
    return _Built(path, mixed.sizes, 1 - weights[0])


def _clear(out: str) -> None:
    """An earlier show's stories must not pass for this one's. The listing is written last."""
    files.remove_file(files.join(out, _LISTING))
    for name in filter(_FOLDER.fullmatch, files.names_in(out)):
        if files.exists(files.join(out, name, "articles.tsv")):
            files.remove_folder(files.join(out, name))


def _article_tables(warehouse: Warehouse, found: Sequence[Story]) -> list[str]:
    rows = article_rows(warehouse, "articles", ["key", *_SHOWN], [story.hits for story in found])
    shown = {
        row["key"]: [row[name] for name in _SHOWN] for row in (rows.to_pylist() if rows else [])
    }
    return [
        format_rows(
            ("score", "date", *_SHOWN),
            (
                (round(score, 4), np.datetime64(day, "D"), *shown[article])
                for score, article, day, _ in story.hits.tolist()
            ),
        )
        for story in found
    ]


def _extent(units: Sequence[Unit]) -> dict[str, Any]:
    """Where the story lies, in the terms that the transcript has."""
    first, last = units[0].utterance, units[-1].utterance
    return {
        "words": sum(len(unit.words) for unit in units),
        "lines": [first.line, last.line],
        "utterances": list(dict.fromkeys(filter(None, (unit.utterance.id for unit in units)))),
        "start": first.start,
        "end": last.end,
    }
