"""From a show's transcript to its stories, and to the warehouse's articles for each."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.arrays import run_starts
from lexspark.config.stories import RetrievalSettings
from lexspark.pipeline.count import index_articles
from lexspark.pipeline.text_rules import stored_rules
from lexspark.store.warehouse import Warehouse
from lexspark.stories.adaptation import Evidence
from lexspark.stories.index import Index, open_index
from lexspark.stories.retrieval import Hit, retrieve
from lexspark.stories.segmentation import story_starts
from lexspark.stories.show import Unit
from lexspark.tasks.scratch import FolderScratch
from lexspark.text import function_words

_TOKENS_PER_POSTING = 3


@dataclass(frozen=True)
class Story:
    units: Sequence[Unit]
    hits: list[Hit]
    evidence: Evidence


def index_of(warehouse: Warehouse, day: datetime.date) -> Index:
    index_articles(warehouse)
    state = warehouse.state
    runner = warehouse.cluster.runner_for(state.tokens() // _TOKENS_PER_POSTING)
    stopped = function_words(stored_rules(warehouse).lang)
    paths = warehouse.data_files("article_terms")
    return open_index(runner, paths, day, stopped, state.transcript_sources)


def found_starts(index: Index, utterances: Sequence[Sequence[str]], lang: str) -> list[int]:
    stopped = function_words(lang)
    content = {word for words in utterances for word in words if word.lower() not in stopped}
    return story_starts(utterances, index.shares(content))


def gather_stories(
    warehouse: Warehouse, index: Index, parts: Sequence[Sequence[Unit]], settings: RetrievalSettings
) -> list[Story]:
    queries = [[word for unit in units for word in unit.words] for units in parts]
    found = retrieve(index, queries, settings)
    rows = article_rows(
        warehouse, "sentences", ["article", "position", "boilerplate", "tokens"], found
    )
    sentences: defaultdict[int, pa.Array] = defaultdict(lambda: pa.array([], pa.string()))
    if rows is not None:
        rows = rows.filter(pc.invert(rows["boilerplate"]))
        rows = rows.sort_by([("article", "ascending"), ("position", "ascending")])
        keys, lines = rows["article"].to_numpy(), rows["tokens"].combine_chunks()
        starts = np.flatnonzero(run_starts(keys))
        for start, end in zip(starts, [*starts[1:], len(keys)], strict=True):
            sentences[int(keys[start])] = lines[start:end]
    stories = []
    for units, hits in zip(parts, found, strict=True):
        first_pass = pa.array([" ".join(unit.words) for unit in units])
        texts, scores = [sentences[hit.article] for hit in hits], [hit.score for hit in hits]
        stories.append(Story(units, hits, Evidence(first_pass, texts, scores)))
    return stories


def article_rows(
    warehouse: Warehouse, table: str, columns: list[str], found: Sequence[Sequence[Hit]]
) -> pa.Table | None:
    """The rows of the articles found, by the first of the columns."""
    keys = np.unique([hit.article for hits in found for hit in hits])
    if not len(keys):
        return None
    runner = warehouse.cluster.runner_for(warehouse.state.tokens() // _TOKENS_PER_POSTING)
    task = partial(_rows, keys, columns)
    parts = runner.map("reading articles", task, warehouse.data_files(table))
    return pa.concat_tables((p for p in parts if p is not None), promote_options="default")


def _rows(keys: np.ndarray, columns: list[str], path: str) -> pa.Table | None:
    wanted = np.isin(FolderScratch.load_table(path, columns[:1])[0].to_numpy(), keys)
    return FolderScratch.load_table(path, columns).filter(wanted) if wanted.any() else None
