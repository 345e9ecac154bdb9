"""What every store promises, on the disk, real HDFS and the emulators. No Spark is needed."""

import contextlib
import datetime
import gc
import itertools
import json
import random
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from faults import assert_no_partial_release

from lexspark.corpus.archives import list_inputs
from lexspark.engine.scratch import FolderScratch, put
from lexspark.errors import InputError, LexsparkError
from lexspark.storage import files
from lexspark.storage.stores import objects, store_of
from lexspark.warehouse import lock
from lexspark.warehouse.lock import writer_lock
from lexspark.warehouse.releases import Releases, checksums
from tests.storage.stores.fixtures import REMOTE, new_folder


@pytest.fixture(params=["disk", *REMOTE])
def folder(request):
    return new_folder(request, request.param)


def test_only_one_of_many_writers_makes_a_new_file(folder):
    files.make_folder(folder)
    contents = [b"%d" % number for number in range(6)]
    with ThreadPoolExecutor(6) as pool:
        won = list(pool.map(lambda content: files.write_new(f"{folder}/log/0", content), contents))
    assert [files.read_bytes(f"{folder}/log/0")] == list(itertools.compress(contents, won))
    assert files.names_in(f"{folder}/log") == ["0"]


def test_a_file_is_read_whole_by_range_and_by_seeking(folder):
    content = random.Random(0).randbytes(3_500_000)
    files.write_bytes(path := f"{folder}/a b%20+é#?.bin", content)
    assert files.read_bytes(path) == content
    for offset, size in ((0, 1), (7, 0), (1000, 2_000_000), (3_499_990, 100), (3_500_000, 5)):
        assert files.read_range(path, offset, size) == content[offset : offset + size]
    with files.open_read(path) as stream:
        assert b"".join(iter(lambda: stream.read(70_001), b"")) == content
        for offset in (3_499_000, 5, 2_000_000, 1_048_570):
            stream.seek(offset)
            assert stream.read(5000) == content[offset : offset + 5000]
    size, modified = files.stamp(path)
    assert size == len(content) and abs(modified / 1e9 - time.time()) < 3600
    files.copy(path, f"{folder}/copy")
    files.write_bytes(path, b"")
    assert (files.read_bytes(path), files.read_range(path, 0, 9)) == (b"", b"")
    assert files.read_bytes(f"{folder}/copy") == content


def test_what_is_no_file_is_named(folder):
    files.write_bytes(f"{folder}/inner/file", b"x")
    for read in (files.read_bytes, lambda path: files.read_range(path, 0, 1)):
        with pytest.raises(InputError, match=f"{folder}/absent: no such file"):
            read(f"{folder}/absent")
    with pytest.raises(InputError, match="inner is a folder"):
        files.read_bytes(f"{folder}/inner")


def test_folders_are_listed_and_removed(folder):
    names = ["a.txt", "ab/1.txt", "b/c/2.txt", "b/c/3.txt", "b/d.txt", "bb"]
    for name in names:
        files.write_bytes(f"{folder}/{name}", name.encode())
    assert files.names_in(folder) == ["a.txt", "ab", "b", "bb"]
    assert files.names_in(f"{folder}/absent") == []
    assert [files.exists(f"{folder}/{name}") for name in ("a", "b", "b/c")] == [False, True, True]
    listed = [(file.path, file.size) for file in list_inputs([folder])]
    assert listed == [(f"{folder}/{name}", len(name)) for name in names]
    assert [file.path for file in list_inputs([f"{folder}/*/?.txt"])] == [
        f"{folder}/ab/1.txt",
        f"{folder}/b/d.txt",
    ]
    files.remove_files([f"{folder}/b/c/2.txt", f"{folder}/b/c/absent"])
    assert files.names_in(f"{folder}/b/c") == ["3.txt"]
    for name in ("b", "absent"):
        files.remove_folder(f"{folder}/{name}")
    files.require_writable(f"{folder}/out")
    assert files.names_in(folder) == ["a.txt", "ab", "bb"]


@pytest.mark.parametrize("blocks", [1, 4])
def test_a_file_appears_whole_or_not_at_all(folder, monkeypatch, blocks):
    monkeypatch.setattr(objects, "PART_BYTES", 5 << 20)
    block = random.Random(0).randbytes(3 << 20)
    files.write_bytes(f"{folder}/file", b"old")
    for name in ("file", "new"):
        with pytest.raises(KeyError), files.open_write(f"{folder}/{name}") as stream:
            stream.write(block * blocks)
            raise KeyError
    gc.collect()  # a client's stream may finish when it is freed
    assert (files.names_in(folder), files.read_bytes(f"{folder}/file")) == (["file"], b"old")
    with files.open_write(f"{folder}/file") as stream:
        for _ in range(blocks):
            stream.write(block)
        assert files.read_bytes(f"{folder}/file") == b"old"
    assert files.read_bytes(f"{folder}/file") == block * blocks


def test_arrow_and_the_scratch_space_work_there(folder):
    scratch = FolderScratch.create(f"{folder}/a b%20+é")
    assert put(scratch, {"a": np.arange(5)}).load()["a"].tolist() == [0, 1, 2, 3, 4]
    table = pa.table({"word": ["ferry", "town"], "count": [3, 4]})
    assert scratch.load_table(scratch.save_table(table)) == table
    system, inner = files.filesystem(f"{scratch.folder}/own.parquet")
    pq.write_table(table, inner, filesystem=system)
    assert pq.read_table(inner, filesystem=system, use_threads=False) == table


def test_a_command_reads_works_and_writes_there(folder, cli, tmp_path):
    models = []
    for place in (folder, f"file:{tmp_path}/local"):
        files.write_bytes(f"{place}/text", b"the ferry sank\nthe town met\n")
        flags = ["--text", f"{place}/text", "--scratch", f"{place}/scratch", "--order", 2]
        assert cli("estimate", *flags, "--out", f"{place}/lm.arpa.gz").code == 0
        assert cli("check", f"{place}/lm.arpa.gz").code == 0
        assert files.names_in(f"{place}/scratch") == []
        models.append(files.read_bytes(f"{place}/lm.arpa.gz"))
    assert models[0] == models[1]


def test_of_many_contenders_one_gets_the_lock(folder):
    files.make_folder(folder)

    def contend(_):
        try:
            return held.enter_context(writer_lock(folder, 60))
        except LexsparkError as error:
            assert "another run is using" in str(error)

    with contextlib.ExitStack() as held, ThreadPoolExecutor(4) as pool:
        assert sum(map(bool, pool.map(contend, range(4)))) == 1
    with writer_lock(folder, 60) as confirm:
        confirm()


def test_a_lease_lasts_for_as_long_as_its_holder_lives(remote_folder):
    with writer_lock(remote_folder, 3):
        time.sleep(4.2)
        with pytest.raises(LexsparkError, match=r"another run .* expires in"):
            writer_lock(remote_folder, 3).__enter__()
    assert files.names_in(remote_folder) == []


def test_a_dead_runs_lock_expires_and_it_can_commit_no_more(remote_folder):
    (dead := lock._Lease(store_of(remote_folder), remote_folder, 1)).acquire()
    time.sleep(2.1)
    with writer_lock(remote_folder, 60) as confirm:
        with pytest.raises(LexsparkError, match="lost its lock"):
            dead.renew()
        dead.release()
        confirm()


def publish(releases, day, text):
    date = datetime.date(2025, 1, day)
    with releases.draft() as draft:
        for name in ("lm.arpa.gz", "vocab.txt", "export/kenlm/lm.bin"):
            files.write_bytes(f"{draft}/{name}", text)
        manifest = {"format_version": 1, "date": str(date), "gate": {"passed": True}}
        content = json.dumps(manifest | {"files": checksums(draft)})
        files.write_bytes(f"{draft}/manifest.json", content.encode())
        releases.publish(draft, date, passed=True)


def test_a_publication_can_be_cut_at_every_step(folder, monkeypatch):
    """A release replaces one of its own day, and from some step on every write fails."""
    releases = Releases(folder)
    publish(releases, 1, b"older")
    for allowed in itertools.count():
        publish(releases, 2, b"old")
        steps = itertools.count()

        def failing(real, allowed=allowed, steps=steps):
            def step(*arguments):
                if next(steps) >= allowed:
                    raise OSError(28, "No space left on device")
                return real(*arguments)

            return step

        with monkeypatch.context() as patch, contextlib.suppress(OSError):
            for name in ("write_bytes", "copy", "rename", "remove_file", "remove_folder"):
                patch.setattr(files, name, failing(getattr(files, name)))
            publish(releases, 2, b"new")
        assert_no_partial_release(folder)
        assert releases.latest() is not None
        releases.recover()
        assert_no_partial_release(folder)
        assert files.names_in(releases.folder) == ["2025-01-01", "2025-01-02", "LATEST"]
        assert releases.latest() == "2025-01-02"
        if next(steps) <= allowed:
            break
    assert files.read_bytes(releases.passed()[-1].path("vocab.txt")) == b"new"


def test_rollback_holds_later_releases(folder, cli):
    releases = Releases(folder)
    files.write_bytes(f"{folder}/warehouse.json", b'{"format_version": 1}')
    for day in (1, 2, 3):
        publish(releases, day, b"text")
    assert "Choose from 2025-01-01" in cli("rollback", "--warehouse", folder, "--to=2024-01-01").err
    assert cli("rollback", "--warehouse", folder, "--to=2025-01-01").code == 0
    releases.recover()
    assert releases.latest() == "2025-01-01"
    held = ["it was rolled back, or made from text since retracted"]
    assert [each.reasons for each in releases.all()] == [[], held, held]
    assert_no_partial_release(folder)
