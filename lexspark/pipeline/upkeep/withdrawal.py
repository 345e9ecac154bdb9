"""Holding back the releases that were made from retracted text."""

import datetime
from collections.abc import Sequence
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from lexspark.engine.scratch import Handle, put
from lexspark.errors import InputError
from lexspark.storage import files
from lexspark.storage.delta_log import live_files
from lexspark.warehouse.data_files import WORK_PER_ARTICLE, rows_of_days
from lexspark.warehouse.releases import Release, Releases
from lexspark.warehouse.warehouse import Warehouse


def withdraw_releases(warehouse: Warehouse, going: pa.Table) -> list[str]:
    """Within the stage that retracts these articles (`key`, `date`). Returns the names of the
    passed releases that it held back.

    They are held before the stage commits, so that no crash leaves LATEST on retracted text.
    """
    state, releases = warehouse.state, Releases(warehouse.folder)
    releases.recover()
    every = releases.all()
    known = [each for each in every if each.identity in state.withdrawn]
    tainted = _made_from(warehouse, [each for each in every if each not in known], going)
    state.note_withdrawn([each.identity for each in known + tainted])
    passed = [each for each in tainted if each.passed]
    for release in passed:  # oldest first, so that LATEST moves once
        releases.hold(release)
    return [release.name for release in passed]


def _made_from(warehouse: Warehouse, releases: Sequence[Release], going: pa.Table) -> list[Release]:
    """By the version of `articles` that each manifest names. If that is gone, assume so."""
    days = sorted(going["date"].unique().to_pylist())
    sources = {each: _article_files(warehouse, each) for each in releases if each.date >= days[0]}
    paths = sorted({path for found in sources.values() for path in found or ()})
    cluster = warehouse.cluster
    runner = cluster.runner_for(WORK_PER_ARTICLE * sum(warehouse.state.sources.values()))
    task = partial(_first_day, days, put(cluster.scratch, {"keys": going["key"].to_numpy()}))
    first = dict(zip(paths, runner.map("checking releases", task, paths), strict=True))
    return [
        release
        for release, found in sources.items()
        if found is None or any(first[path] <= release.date for path in found)
    ]


def _article_files(warehouse: Warehouse, release: Release) -> list[str] | None:
    version = release.manifest["tables"]["articles"]
    try:
        return [file.path for file in live_files(warehouse.path("tables", "articles"), version)]
    except InputError:  # Delta has cleared that part of its log
        return None


def _first_day(days: Sequence[datetime.date], going: Handle, path: str) -> datetime.date:
    """Of the file's articles that are going."""
    if not files.exists(path):
        return datetime.date.min
    rows = rows_of_days(days, ["key", "date"], path)
    dates = rows["date"].filter(np.isin(rows["key"].to_numpy(), going.load()["keys"]))
    return pc.min(dates).as_py() or datetime.date.max
