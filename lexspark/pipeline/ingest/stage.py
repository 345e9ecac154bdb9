"""The ingest stage: new and changed files into `articles`, `sentences` and `rejects`."""

import logging
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from functools import partial
from typing import Any

from lexspark.config.ingest import IngestCommand
from lexspark.corpus.archives import InputFile, ReadSettings, list_inputs
from lexspark.engine.runner import within_budget
from lexspark.errors import InputError
from lexspark.pipeline.ingest.admit import admit_newest, split_articles
from lexspark.pipeline.ingest.parse import Reading, read_batch
from lexspark.pipeline.ingest.rewrite import assign_role
from lexspark.pipeline.ingest.tables import with_versions
from lexspark.pipeline.ingest.unread import find_unread, record_read, tells_changes
from lexspark.pipeline.ingest.wild_dates import count_set_aside, warn_of_future, warn_of_strays
from lexspark.pipeline.text_rules import fix_rules
from lexspark.warehouse.state import FILE_NAME, digest
from lexspark.warehouse.warehouse import Warehouse

log = logging.getLogger(__name__)
_BYTES_PER_FILE_OPENED = 20_000  # what opening a file costs, in bytes read
_MIN_BATCH_BYTES, _MAX_BATCH_BYTES = 1_000_000, 64_000_000
_LIGHT_BYTES = 10_000_000
_NOTICES_SHOWN = 10


@dataclass
class Ingested:
    files: int = 0
    articles: int = 0
    duplicates: int = 0
    rejected: int = 0
    displaced: int = 0
    corrected: int = 0  # earlier versions that a later one replaced
    set_aside: int = 0  # of the added articles, those dated in the future
    rejected_by_kind: dict[str, int] = field(default_factory=dict)
    reject_examples: list[dict[str, Any]] = field(default_factory=list)
    warnings: int = 0  # that a file was probably misread
    warning_examples: list[dict[str, str]] = field(default_factory=list)


def ingest(
    warehouse: Warehouse, settings: IngestCommand, listing: Sequence[InputFile] | None = None
) -> Ingested:
    """One stage, over what is new or changed. Unchanged files do not start Spark."""
    listing = list_inputs(settings.input) if listing is None else listing
    rules = fix_rules(warehouse, settings)
    listing = with_versions(warehouse.cluster, listing)
    reading_settings = ReadSettings(**settings.values(ReadSettings))
    how = digest(asdict(reading_settings))
    seen = digest([(file.path, file.size, file.modified) for file in listing], how, settings.role)
    same = warehouse.state.stages.get("ingest", {}).get("listing") == seen and not settings.reread
    if same and all(map(tells_changes, listing)):
        return Ingested()
    unread = find_unread(warehouse, listing, reading_settings, how, settings.reread)
    if same and not unread.inputs:
        return Ingested()

    fresh = unread.inputs
    light = sum(file.size for file in fresh) < _LIGHT_BYTES
    warehouse.cluster.prepare(light, None if warehouse.state.days else warehouse.path(FILE_NAME))
    with warehouse.stage("ingest", [how, warehouse.state.text]) as figures:
        noted = warehouse.state.stages.setdefault("ingest", {})
        noted |= {"listing": seen, "similarity": settings.similarity}
        log.info("Reading %s of %s files", f"{len(fresh):,}", f"{len(listing):,}")
        raw = _read(warehouse, reading_settings, unread.parts)
        chunks, raw.article_files = raw.article_files, []
        reading = split_articles(warehouse, rules, chunks)
        reading.absorb(raw)
        _report(reading)
        _require_sound(warehouse, reading, settings)

        result = Ingested(len(fresh), rejected=reading.rejected.total())
        result.rejected_by_kind = dict(reading.rejected.most_common())
        result.reject_examples = [asdict(reject) for reject in reading.examples]
        warnings = [{"path": n.path, "message": n.message} for n in reading.notices if n.warning]
        result.warnings, result.warning_examples = len(warnings), warnings[:_NOTICES_SHOWN]
        if settings.role:
            sources = {settings.source} if settings.source else set()
            assign_role(warehouse, sources | reading.sources, settings.role)
        if reading.articles:
            waiting = count_set_aside(warehouse.state)
            in_order = not any(part.copy for part in unread.parts)  # a table's rows have none
            admission = admit_newest(
                warehouse, rules, reading, settings.reread, unread.known, in_order
            )
            result.articles, result.displaced = admission.added, admission.displaced
            result.duplicates = reading.articles - admission.added
            result.corrected = admission.corrected
            result.set_aside = max(count_set_aside(warehouse.state) - waiting, 0)
            warn_of_strays(warehouse.state, admission.days)
        if fresh:
            record_read(warehouse, unread, how, reading)
            noted["last"] = asdict(result)  # for the next release, even if another run makes it
        figures.update(asdict(result))
    if result.set_aside:
        warn_of_future(warehouse.state, warehouse.data_files("articles"))
    return result


def _read(warehouse: Warehouse, settings: ReadSettings, fresh: Sequence[InputFile]) -> Reading:
    cluster = warehouse.cluster
    costs = [file.size + _BYTES_PER_FILE_OPENED for file in fresh]
    budget = min(max(sum(costs) // (4 * cluster.cores), _MIN_BATCH_BYTES), _MAX_BATCH_BYTES)
    batches = within_budget(fresh, costs, budget)
    reading = Reading()
    task = partial(read_batch, cluster.scratch, settings)
    # A large file is read on an executor even if it is the only one.
    tasks = len(batches) + (sum(costs) > _LIGHT_BYTES)
    runner = cluster.reader_of((file.copy or file.path for file in fresh), tasks)
    for part in runner.map("reading", task, batches):
        reading.absorb(part)
    return reading


def _report(reading: Reading) -> None:
    for index, notice in enumerate(sorted(reading.notices, key=lambda each: not each.warning)):
        level = logging.WARNING if notice.warning else logging.INFO
        level = level if index < _NOTICES_SHOWN else logging.DEBUG
        log.log(level, "%s: %s", notice.path, notice.message)
    if len(reading.notices) > _NOTICES_SHOWN:
        log.info("%d more notices; --verbose shows all", len(reading.notices) - _NOTICES_SHOWN)
    for reject in reading.examples:
        if reject.fault or not reading.articles:
            log.warning("Rejected %s, %s: %s", reject.path, reject.place, reject.reason)


def _require_sound(warehouse: Warehouse, reading: Reading, settings: IngestCommand) -> None:
    faults = reading.faults.total()
    if faults > settings.max_rejects * (faults + reading.articles):
        first = reading.examples[0]
        raise InputError(
            f"{faults:,} of {faults + reading.articles:,} new records are faulty, more than "
            f"--max-rejects {settings.max_rejects} allows, so nothing was stored. "
            f"The first: {first.path}, {first.place}: {first.reason}"
        )
    if not reading.articles and not warehouse.state.days:
        raise InputError(
            f"no articles in {', '.join(settings.input)}. An article needs a date and a text; "
            "`lexspark preview` shows how files are read."
        )
