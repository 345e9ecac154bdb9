"""The main job: every stage, under one lock and with at most one Spark application."""

import datetime
import logging
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from lexspark.config.lexicon import LexiconSettings
from lexspark.config.models import WindowSettings
from lexspark.config.run import RunSettings
from lexspark.corpus.archives import list_inputs
from lexspark.days import today
from lexspark.decoders import require_ready
from lexspark.errors import InputError
from lexspark.pipeline.daily.exports import needs_lexicon
from lexspark.pipeline.daily.release import ReleaseInputs, file_stamps, inputs_hash, make_release
from lexspark.pipeline.ingest.stage import Ingested, ingest
from lexspark.pipeline.ingest.wild_dates import warn_of_future
from lexspark.pipeline.stats.count import count, index_articles
from lexspark.pipeline.stats.strings import require_strings
from lexspark.pipeline.tagging.tag import tag
from lexspark.pipeline.tagging.taggers import request_jars
from lexspark.pipeline.text_rules import fix_rules, stored_rules
from lexspark.pipeline.token_texts import subwords_for
from lexspark.pipeline.window import require_window
from lexspark.warehouse.outcome import Ending, OutcomeFiles
from lexspark.warehouse.releases import Release, Releases
from lexspark.warehouse.upkeep import tidy_if_due
from lexspark.warehouse.warehouse import Warehouse, open_warehouse
from lexspark.words.lexicon import Pronouncer
from lexspark.words.lexicon.bundled import bundle_for
from lexspark.words.vocab.lists import read_lists

if TYPE_CHECKING:
    from pyspark.sql import SparkSession

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class RunResult:
    ingested: Ingested
    releases: list[Release]  # one a day, oldest first
    made: int  # how many of them are new
    latest: str | None = None  # what LATEST names

    @property
    def passed(self) -> bool:
        return all(release.passed for release in self.releases)

    @property
    def outcome(self) -> Ending:
        return "held" if not self.passed else "published" if self.made else "unchanged"

    @property
    def message(self) -> str:
        if held := [each for each in self.releases if not each.passed]:
            return " ".join(f"{each.date} is held back: {' '.join(each.reasons)}" for each in held)
        return f"{self.releases[-1].date} is {'published' if self.made else 'up to date'}."

    def figures(self) -> dict[str, Any]:
        return asdict(self.ingested) | {
            "outcome": self.outcome,
            "date": str(self.releases[-1].date),
            "release": self.releases[-1].folder,
            "passed": self.passed,
            "latest": self.latest,
            "releases": [release.folder for release in self.releases],
            "releases_made": self.made,
            "manifest": self.releases[-1].manifest,
        }


def run(settings: RunSettings, spark: "SparkSession | None" = None) -> RunResult:
    """Ingests, tags and counts, then makes each release whose inputs have changed."""
    outcome = OutcomeFiles(settings.warehouse, settings.outcome, settings.spark)
    try:
        outcome.begin()
        result = _run_stages(settings, spark, outcome)
    except BaseException as error:
        outcome.fail(error)
        raise
    outcome.end(result.outcome, result.message, result.releases[-1].folder)
    return result


def _run_stages(
    settings: RunSettings, spark: "SparkSession | None", outcome: OutcomeFiles
) -> RunResult:
    # Whatever can be found wrong without Spark is found first.
    listing = list_inputs(settings.input) if settings.input else None
    file_stamps(settings)
    require_ready(settings, settings.export)
    if settings.tokenizer:
        subwords_for(settings)
    with open_warehouse(settings, spark, create=listing is not None) as warehouse:
        outcome.take_over()
        rules = stored_rules(warehouse) if listing is None else fix_rules(warehouse, settings)
        pronouncer, left_out = _pronouncer(warehouse, settings, rules.lang)
        require_strings(settings, rules.lang, pronouncer)
        read_lists(settings, rules)
        request_jars(warehouse, settings)
        releases = Releases(warehouse.folder)
        releases.recover()
        ingested = Ingested() if listing is None else ingest(warehouse, settings, listing)
        if not ingested.set_aside:  # else the ingest has just said so
            warn_of_future(warehouse.state, warehouse.data_files("articles"))
        days = _release_days(warehouse, settings)
        left_out += filter(None, [tag(warehouse, settings).left_out])
        count(warehouse)
        if warehouse.has("article_terms"):  # only users of `stories` pay for its index
            index_articles(warehouse)

        last_ingest = warehouse.state.stages["ingest"]["last"]
        context = ReleaseInputs(settings, pronouncer, last_ingest, left_out)
        results, made = [], 0
        for day in days:
            rebuild = settings.rebuild_base and not made
            release = None if rebuild else releases.find(day, inputs_hash(warehouse, settings, day))
            if release and release.identity in warehouse.state.withdrawn:
                release = None
            made += release is None
            results.append(release or make_release(warehouse, context, day, rebuild))
        releases.retain(settings.keep_releases, also=results)
        if made:
            tidy_if_due(warehouse, settings.keep_versions)
        latest = releases.latest()
    _say_if_not_latest(results[-1], latest)
    return RunResult(ingested, results, made, latest)


def _say_if_not_latest(release: Release, latest: str | None) -> None:
    if not release.passed or release.name == latest:
        return
    why = (
        "that day has yet to come"
        if release.date > today()
        else f"{latest} is newer. `lexspark rollback --to {release.name}` makes it the latest"
    )
    log.warning("LATEST does not name the release of %s: %s.", release.name, why)


def _pronouncer(
    warehouse: Warehouse, settings: RunSettings, lang: str
) -> tuple[Pronouncer | None, list[str]]:
    if settings.dictionary is None and bundle_for(lang) is None:
        for name in filter(needs_lexicon, settings.export):
            raise InputError(f"--export {name} needs pronunciations for {lang}. Give --dictionary.")
        return None, [
            f"lexicon.txt is left out, as no dictionary is bundled for {lang}. "
            "--dictionary supplies one."
        ]
    lexicon = LexiconSettings(**settings.values(LexiconSettings) | {"lang": lang})
    return Pronouncer(lexicon, cache=warehouse.path("pronunciations")), []


def _release_days(warehouse: Warehouse, settings: RunSettings) -> list[datetime.date]:
    first, last = require_window(warehouse, WindowSettings(from_=settings.from_, to=settings.date))
    if settings.from_:
        days = map(datetime.date.fromisoformat, sorted(warehouse.state.days))
        return [day for day in days if first <= day <= last]
    return [settings.date or last]
