"""The release stage: one day's vocabulary, model and lexicon, through the gate."""

import datetime
import logging
from dataclasses import dataclass
from typing import Any

import lexspark
from lexspark import files
from lexspark.config.daily import GateSettings, MixtureSettings
from lexspark.config.lexicon import LexiconSettings
from lexspark.config.run import RunSettings
from lexspark.config.tagging import TaggerSettings
from lexspark.config.vocab import VocabularySettings
from lexspark.lexicon import Pronouncer
from lexspark.lm.arpa_writer import write_arpa
from lexspark.lm.vocabulary import Vocabulary
from lexspark.pipeline.base import Base, BaseStore, build_base
from lexspark.pipeline.gate import judge
from lexspark.pipeline.mixture import DAY, TRANSCRIPT_DAYS, build_mixture, tuning_span
from lexspark.pipeline.texts import Span, Texts, export_texts
from lexspark.pipeline.vocab import select_vocabulary
from lexspark.store.releases import FORMAT_VERSION, MANIFEST, MODEL, Release, Releases, checksums
from lexspark.store.state import digest, to_json
from lexspark.store.warehouse import Warehouse

log = logging.getLogger(__name__)
# The settings that shape a release. Those of Spark stay out: they may hold credentials.
_SHAPING = (VocabularySettings, MixtureSettings, GateSettings, LexiconSettings, TaggerSettings)
_FILE_SETTINGS = ("base", "dictionary", "exceptions", "include", "exclude")


@dataclass(frozen=True)
class Context:
    """What a run hands to each of its releases."""

    settings: RunSettings
    pronouncer: Pronouncer | None
    ingested: dict[str, Any]
    left_out: list[str]


def shaping_settings(settings: RunSettings) -> dict[str, Any]:
    return {name: value for part in _SHAPING for name, value in settings.values(part).items()}


def inputs_hash(warehouse: Warehouse, settings: RunSettings, day: datetime.date) -> str:
    shaping, state = shaping_settings(settings), warehouse.state
    stamps = [files.stamp(shaping[name]) for name in _FILE_SETTINGS if shaping.get(name)]
    tagger = state.stages.get("tag", {}).get("tagger")
    return digest(shaping, stamps, state.revisions(day), state.roles, state.text, tagger)


def make_release(
    warehouse: Warehouse, context: Context, day: datetime.date, rebuild_base: bool
) -> Release:
    settings, releases = context.settings, Releases(warehouse.folder)
    previous = next(reversed(releases.passed(until=day)), None)
    with (
        warehouse.stage("release", shaping_settings(settings)) as figures,
        releases.draft() as draft,
    ):
        log.info("Selecting the vocabulary for %s", day)
        selection = select_vocabulary(warehouse, settings, day)
        vocabulary = Vocabulary(selection.reasons)
        words = vocabulary.plain_words()
        texts, base, tuning = _prepare(warehouse, settings, day, rebuild_base)
        log.info("Mixing the day's model")
        mixture = build_mixture(warehouse.cluster, texts, base, vocabulary, day, tuning, settings)
        write_arpa(mixture.model, files.join(draft, MODEL))
        mixture.model.discard()

        contents = {"vocab.txt": "".join(f"{word}\n" for word in words)}
        lexicon = None
        if context.pronouncer:
            log.info("Pronouncing %s words", f"{len(words):,}")
            lexicon = context.pronouncer.pronounce(words, selection.acronyms)
            contents |= {"lexicon.txt": lexicon.text(), "lexicon-review.tsv": lexicon.review()}
        for name, text in contents.items():
            files.write_bytes(files.join(draft, name), text.encode())

        log.info("Checking the release")
        before = (previous, None) if previous else None
        verdict = judge(files.join(draft, MODEL), day, base, texts, before, settings)
        manifest = {
            "format_version": FORMAT_VERSION,
            "lexspark_version": lexspark.__version__,
            "date": str(day),
            "inputs_hash": inputs_hash(warehouse, settings, day),
            "settings": shaping_settings(settings),
            "text": warehouse.state.text,
            "tables": dict(warehouse.state.tables),
            "corpus": _corpus_figures(warehouse, day),
            "ingested": context.ingested,
            "vocabulary": {"size": len(words)} | selection.figures,
            "model": {"ngrams": mixture.model.sizes} | mixture.figures,
            "lexicon": lexicon and lexicon.figures(),
            "gate": {"passed": not verdict.reasons, "reasons": verdict.reasons} | verdict.figures,
            "left_out": context.left_out,
        }
        manifest["files"] = checksums(draft)
        files.write_bytes(files.join(draft, MANIFEST), to_json(manifest))
        release = releases.publish(draft, day, passed=not verdict.reasons)
        figures.update(date=day, passed=release.passed, ngrams=mixture.model.sizes)
    return release


def _prepare(
    warehouse: Warehouse, settings: RunSettings, day: datetime.date, rebuild_base: bool
) -> tuple[Texts, Base, Span | None]:
    """The text that the day needs, the base, and the text to tune on."""
    state = warehouse.state
    days = sorted(datetime.date.fromisoformat(each) for each in state.days if each <= str(day))
    store = BaseStore(warehouse, settings, settings.held_out)
    if found := None if rebuild_base else store.find(days[-1], before=days[-1]):
        _, base = found
        # Tuning looks back some days with articles, and each scale reaches back from there.
        start = days[-TRANSCRIPT_DAYS:][0].toordinal() - max(settings.scales, default=0)
        first = datetime.date.fromordinal(max(start, 1))
        if settings.since_base:
            first = min(first, base.end)
        texts = export_texts(warehouse, first, day, settings.held_out, all_transcripts=True)
        return texts, base, tuning_span(texts, day, base.end)

    texts = export_texts(warehouse, datetime.date.min, day, settings.held_out)
    tuning = tuning_span(texts, day, datetime.date.min)
    base = build_base(
        warehouse.cluster, texts, tuning.first - DAY if tuning else days[-1], settings
    )
    store.save(base, {})
    return texts, base, tuning


def _corpus_figures(warehouse: Warehouse, day: datetime.date) -> dict[str, Any]:
    days = {name: each for name, each in warehouse.state.days.items() if name <= str(day)}
    return {
        "articles": sum(each[0] for each in days.values()),
        "words": sum(each[1] for each in days.values()),
        "days": len(days),
        "from": min(days),
        "to": max(days),
    }
