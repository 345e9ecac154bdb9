"""The retokenize stage: all that depends on the text rules, anew from the stored articles."""

import logging
from dataclasses import asdict, dataclass

from lexspark.config.ingest import TextSettings
from lexspark.config.retokenize import RetokenizeCommand
from lexspark.corpus.text import TextRules
from lexspark.errors import InputError
from lexspark.pipeline.ingest.admit import admit_newest, split_articles
from lexspark.pipeline.ingest.parse import RAW_COLUMNS, Reading
from lexspark.pipeline.stats.count import count, index_articles
from lexspark.pipeline.stats.count_tags import count_tags
from lexspark.pipeline.tagging.tag import tag
from lexspark.pipeline.tagging.taggers import request_jars
from lexspark.pipeline.text_rules import stored_rules, text_settings
from lexspark.warehouse.warehouse import Warehouse
from lexspark.wording import counted

log = logging.getLogger(__name__)
_TOKENS_PER_CHUNK, _LIGHT_TOKENS = 500_000, 2_000_000


@dataclass(frozen=True)
class Retokenized:
    articles: int
    duplicates: int
    corrected: int
    words: int
    words_before: int
    left_out: str | None  # why the tags are, if the warehouse had some


def retokenize(warehouse: Warehouse, settings: RetokenizeCommand) -> Retokenized:
    """One stage. Duplicates and corrections are judged again, as in an ingest of all at once."""
    state, rules = warehouse.state, _rules(warehouse, settings)
    max_repeats = settings.max_repeats
    text = text_settings(rules, state.text["max_repeats"] if max_repeats is None else max_repeats)
    words_before, tagged = state.tokens(), warehouse.has("tags")
    request_jars(warehouse, settings)
    warehouse.cluster.start(light=words_before < _LIGHT_TOKENS)
    with warehouse.stage("retokenize", text) as figures:
        log.info("Retokenizing %s words", f"{words_before:,}")
        parsed = _parse_stored(warehouse, rules)
        _empty(warehouse)
        state.text = text
        state.retractions += 1
        log.info("Storing the sentences")
        admission = admit_newest(warehouse, rules, parsed, in_order=False)
        warehouse.pin()

        left_out = tag(warehouse, settings).left_out if tagged else None
        for table, derive in (
            ("word_counts", count),
            ("article_terms", index_articles),
            ("pos_counts", count_tags),
        ):
            if warehouse.has(table):
                derive(warehouse)
        added, corrected = admission.added, admission.corrected
        duplicates = parsed.articles - added - corrected
        result = Retokenized(added, duplicates, corrected, state.tokens(), words_before, left_out)
        figures.update(asdict(result))
    return result


def _rules(warehouse: Warehouse, settings: RetokenizeCommand) -> TextRules:
    """The warehouse's own, but for what the settings give."""
    stored = stored_rules(warehouse)
    given = TextRules.from_settings(
        TextSettings(lang=stored.lang, replacements=settings.replacements)
    )
    replacements = (given if settings.replacements else stored).replacements
    return TextRules(stored.lang, settings.case or stored.case, replacements)


def _parse_stored(warehouse: Warehouse, rules: TextRules) -> Reading:
    state = warehouse.state
    stored = warehouse.read("articles").select(RAW_COLUMNS)
    stored = stored.union(warehouse.read("duplicates").select(RAW_COLUMNS))
    per_chunk = 1 + _TOKENS_PER_CHUNK * sum(state.sources.values()) // max(state.tokens(), 1)
    chunks = warehouse.cluster.export(stored, "reading articles", per_chunk)
    parsed = split_articles(warehouse, rules, chunks)
    if lost := parsed.rejected.total():
        first = parsed.examples[0]
        raise InputError(
            f"these rules leave no word of {counted(lost, 'stored article')}, which would be "
            f"lost, so nothing was changed. The first is {first.place} of {first.path}. Change "
            "--replacements, or take them out with `lexspark retract --id ID`."
        )
    return parsed


def _empty(warehouse: Warehouse) -> None:
    """`tags` too, as the tag stage would keep those of a sentence in the same place."""
    state = warehouse.state
    for table in filter(warehouse.has, ("articles", "duplicates", "sentences", "tags")):
        warehouse.overwrite(table, [])
    warehouse.pin()
    state.note_rewrite(state.revisions())
    state.days, state.sources = {}, {}
