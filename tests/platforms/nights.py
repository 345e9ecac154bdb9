"""Two nights of the main job, to be held against a local run's bytes."""

import pytest
from faults import EXAMPLE, assert_same, outcome

from lexspark import RunSettings, run
from lexspark.storage import files
from tests.support import require_servers


def write_inputs(folder):
    """The archive of each night, on any store. Some articles come on both."""
    lines = (EXAMPLE / "port-averly.jsonl").read_bytes().splitlines(keepends=True)
    archives = [files.join(str(folder), f"night-{night}", "wire") for night in (1, 2)]
    for archive, part in zip(archives, (lines[:24], lines[20:]), strict=True):
        files.write_bytes(files.join(archive, "articles.jsonl"), b"".join(part))
    return archives


@pytest.fixture(scope="session")
def two_nights(spark, tmp_path_factory):
    """`two_nights(folder, run_night)` puts archives in a folder, calls `run_night(archive,
    warehouse)` for each, and checks tables and releases after each. It returns the warehouse."""
    require_servers()
    local, expected = tmp_path_factory.mktemp("nights"), []
    for archive in write_inputs(local):
        run(RunSettings(input=(archive,), warehouse=str(local / "warehouse")), spark)
        expected.append(outcome(str(local / "warehouse")))
    assert expected[0]["latest"] < expected[1]["latest"]

    def check(folder, run_night):
        warehouse = files.join(str(folder), "warehouse")
        for archive, wanted in zip(write_inputs(folder), expected, strict=True):
            run_night(archive, warehouse)
            assert_same(warehouse, wanted)
        return warehouse

    return check
