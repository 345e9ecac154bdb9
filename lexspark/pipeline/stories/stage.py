"""The stories stage: a model and a lexicon for each story of a show."""

import itertools
import logging
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from typing import Any

from lexspark.adapt.stories.adaptation import StoryEvidence, Swap
from lexspark.adapt.stories.index import Index
from lexspark.adapt.stories.show import Unit, read_show
from lexspark.config.stories import StoriesCommand
from lexspark.corpus.text import normalizer
from lexspark.engine.progress import progress
from lexspark.engine.runner import LocalRunner
from lexspark.errors import InputError
from lexspark.lm.arpa_reader import read_arpa
from lexspark.pipeline.stories.evidence import Story, found_starts, gather_stories, index_of
from lexspark.pipeline.stories.folder import LISTING, article_tables, clear_stories, write_story
from lexspark.pipeline.stories.models import StoryModel, build_story_models
from lexspark.pipeline.stories.words import StoryWords
from lexspark.pipeline.text_rules import stored_rules
from lexspark.storage import files
from lexspark.warehouse.releases import MODEL, Release, Releases
from lexspark.warehouse.state import to_json
from lexspark.warehouse.warehouse import Warehouse, open_warehouse
from lexspark.words.strings.joiner import Joiner

log = logging.getLogger(__name__)
FORMAT_VERSION = 1


def stories(settings: StoriesCommand) -> dict[str, Any]:
    files.require_writable(files.join(settings.out, LISTING))
    with open_warehouse(settings) as warehouse:
        rules, release = stored_rules(warehouse), _release(warehouse, settings)
        day, words = settings.date or release.date, StoryWords(warehouse, release, settings)
        units = read_show(settings.transcript, normalizer(rules), settings.boundaries)
        index = index_of(warehouse, day)
        parts, how = _segment(units, index, rules.lang, settings)
        warehouse.cluster.expect(release.ngrams * len(parts))
        log.info("Retrieving articles for %d stories", len(parts))
        found = gather_stories(warehouse, index, parts, settings)
        listing = _write_stories(warehouse, release, found, words, settings)
    summary = {"format_version": FORMAT_VERSION, "date": str(day), "release": str(release.date)}
    result = summary | {"boundaries": how, "stories": listing}
    files.write_bytes(files.join(settings.out, LISTING), to_json(result))
    return result


def _write_stories(
    warehouse: Warehouse,
    release: Release,
    found: list[Story],
    words: StoryWords,
    settings: StoriesCommand,
) -> list[dict[str, Any]]:
    """Each story is written while the next are mixed, so that few lie in the scratch folder."""
    cluster = warehouse.cluster
    with ThreadPoolExecutor(1) as beside:  # pronouncing keeps one core busy
        swapping = beside.submit(words.swaps, {n: s for n, s in enumerate(found) if len(s.hits)})
        day = read_arpa(release.path(MODEL), cluster.runner_for(release.ngrams))
    swaps = swapping.result()
    unadapted = StoryModel(release.path(MODEL), day.vocabulary, day.sizes, 0.0)
    to_mix = [(_joined(found[n].evidence, words.joiner), swap) for n, swap in swaps.items()]
    tables = article_tables(warehouse, found)

    def write(item: tuple[int, StoryModel]) -> dict[str, Any]:
        n, model = item
        name, swap = f"story-{n + 1:02d}", swaps.get(n, Swap([], []))
        contents = words.files(model.vocabulary, swap) | {"articles.tsv": tables[n]}
        figures = write_story(files.join(settings.out, name), found[n], model, contents)
        if model is not unadapted:
            files.remove_file(model.path)
        return {"folder": name, "adapted": n in swaps, "words_swapped": len(swap.added)} | figures

    clear_stories(settings.out)
    log.info("Mixing %d story models", len(to_mix))
    listing: list[dict[str, Any]] = []
    with (
        progress("stories", lambda: f"{len(listing)} of {len(found)} written"),
        closing(build_story_models(cluster, day, to_mix, settings)) as built,
    ):
        models = (next(built) if n in swaps else unadapted for n in range(len(found)))
        listing += LocalRunner().stream("writing stories", write, enumerate(models))
    return listing


def _segment(
    units: list[Unit], index: Index, lang: str, settings: StoriesCommand
) -> tuple[list[list[Unit]], str]:
    """The stories, and where their boundaries came from."""
    starts, how = sorted({0, *(n for n, unit in enumerate(units) if unit.opens_story)}), "given"
    if settings.segment == "none":
        starts, how = [0], "none"
    elif settings.segment == "cohesion" or not (settings.boundaries or starts[1:]):
        starts, how = found_starts(index, [unit.words for unit in units], lang), "cohesion"
    return [units[start:end] for start, end in itertools.pairwise([*starts, len(units)])], how


def _release(warehouse: Warehouse, settings: StoriesCommand) -> Release:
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


def _joined(evidence: StoryEvidence, join: Joiner) -> StoryEvidence:
    return StoryEvidence(join(evidence.first_pass), list(map(join, evidence.articles)))
