"""The main job with its inputs, warehouse and scratch folder on each emulated store."""

import subprocess
import sys

import pytest
from faults import committed_tables

from lexspark.storage import files
from lexspark.storage.delta_log import live_files
from lexspark.storage.stores import secrets
from tests.storage.stores.fixtures import new_folder


@pytest.mark.parametrize("store", ["s3", "gcs", "azure"])
def test_two_nights_give_the_bytes_of_a_local_run(request, two_nights, store):
    # The second night's arrays go through Spark's tasks, which must reach the store too.
    flags, logs = iter([[], ["--driver-work=0"]]), []

    def lexspark(*arguments):
        command = [sys.executable, "-m", "lexspark", *arguments]
        answer = subprocess.run(command, capture_output=True, text=True, timeout=900)
        assert answer.returncode == 0, answer.stderr[-3000:]
        logs.append(answer.stdout + answer.stderr)

    def run_night(archive, warehouse):
        lexspark("run", "--input", archive, "--warehouse", warehouse, *next(flags))

    warehouse = two_nights(new_folder(request, store), run_night)
    # Delta on Spark must take up the log from there, through the store's connector.
    before = committed_tables(warehouse)
    lexspark("compact", "--warehouse", warehouse)
    assert committed_tables(warehouse) == before
    assert len(live_files(files.join(warehouse, "tables", "articles"))) == 1
    assert not {"lock", "scratch"} & set(files.names_in(warehouse))
    assert not [secret for secret in secrets() if secret and secret in "".join(logs)]
