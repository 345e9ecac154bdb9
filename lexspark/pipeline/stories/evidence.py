"""From a show's transcript to its stories, and to the warehouse's articles for each."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.adapt.stories.adaptation import StoryEvidence
from lexspark.adapt.stories.index import Index, open_index
from lexspark.adapt.stories.retrieval import retrieve, word_distributions
from lexspark.adapt.stories.segmentation import story_starts
from lexspark.adapt.stories.show import Unit
from lexspark.config.stories import RetrievalSettings
from lexspark.corpus.text import function_words
from lexspark.engine.arrays import run_starts
from lexspark.engine.scratch import FolderScratch
from lexspark.pipeline.stats.count import index_articles
from lexspark.pipeline.text_rules import stored_rules
from lexspark.warehouse.data_files import in_batches
from lexspark.warehouse.warehouse import Warehouse

_TOKENS_PER_POSTING = 3
_ARTICLES_FOR_WORDS = 5000


@dataclass(frozen=True)
class Story:
    units: Sequence[Unit]
    hits: np.ndarray  # the relevant articles
    evidence: StoryEvidence
    words: pa.Array  # those of many more articles, further down the ranking
    shares: np.ndarray  # how likely they make each


def index_of(warehouse: Warehouse, day: datetime.date) -> Index:
    index_articles(warehouse)
    state = warehouse.state
    runner = warehouse.cluster.runner_for(state.tokens() // _TOKENS_PER_POSTING)
    stopped = function_words(stored_rules(warehouse).lang)
    batches = in_batches(warehouse.files("article_terms"))
    return open_index(runner, batches, day, stopped, state.transcript_sources)


def found_starts(index: Index, utterances: Sequence[Sequence[str]], lang: str) -> list[int]:
    stopped = function_words(lang)
    content = {word for words in utterances for word in words if word.lower() not in stopped}
    return story_starts(utterances, index.shares(content))


def gather_stories(
    warehouse: Warehouse, index: Index, parts: Sequence[Sequence[Unit]], settings: RetrievalSettings
) -> list[Story]:
    queries = [[word for unit in units for word in unit.words] for units in parts]
    wide = retrieve(
        index, queries, max(_ARTICLES_FOR_WORDS, settings.max_articles), settings.min_score
    )
    found = [hits[hits["score"] >= settings.min_score][: settings.max_articles] for hits in wide]
    # The root of a count makes use by many articles worth more than many uses by one.
    distributions = word_distributions(index, wide, score_power=2, count_power=0.5)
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
            # A copy, as a slice would carry all articles with it to a task.
            sentences[int(keys[start])] = pa.concat_arrays([lines[start:end]])
    stories = []
    for units, hits, (ids, shares) in zip(parts, found, distributions, strict=True):
        first_pass = pa.array([" ".join(unit.words) for unit in units])
        evidence = StoryEvidence(first_pass, [sentences[key] for key in hits["article"].tolist()])
        stories.append(Story(units, hits, evidence, index.words.take(ids), shares))
    return stories


def article_rows(
    warehouse: Warehouse, table: str, columns: list[str], found: Sequence[np.ndarray]
) -> pa.Table | None:
    """The rows of the articles found, by the first of the columns."""
    keys = np.unique(np.concatenate(found)["article"])
    if not len(keys):
        return None
    runner = warehouse.cluster.runner_for(warehouse.state.tokens() // _TOKENS_PER_POSTING)
    task = partial(_rows, keys, columns)
    parts = runner.map("reading articles", task, warehouse.data_files(table))
    return pa.concat_tables((p for p in parts if p is not None), promote_options="default")


def _rows(keys: np.ndarray, columns: list[str], path: str) -> pa.Table | None:
    wanted = np.isin(FolderScratch.load_table(path, columns[:1])[0].to_numpy(), keys)
    return FolderScratch.load_table(path, columns).filter(wanted) if wanted.any() else None
