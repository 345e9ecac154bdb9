"""Breaks runs over the example archive, and checks that no harm stays.

python benchmarks/faults.py WORK_FOLDER [--kills N] [--only PART...]

After each fault no release may be partial. After the rerun the articles, the word counts and
the release's files must be those of an undisturbed run. The parts `driver`, `corrections` and
`retokenize` each kill N drivers. `disk` mounts a tmpfs, so it needs root.
"""

import argparse
import json
import random
import shutil
import subprocess
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from measure import LEXSPARK
from rig import ROOT, S3Server, Standalone, kill, s3_server

from lexspark import RunSettings, run
from lexspark.config.retokenize import RetokenizeCommand
from lexspark.config.spark import SparkSettings
from lexspark.engine.scratch import FolderScratch
from lexspark.engine.spark.session import start_session
from lexspark.pipeline.ingest.retokenize import retokenize
from lexspark.storage import files
from lexspark.storage.delta_log import live_files
from lexspark.warehouse.releases import MANIFEST, Releases, checksums
from lexspark.warehouse.state import State
from lexspark.warehouse.warehouse import open_warehouse

EXAMPLE = ROOT / "examples" / "archive"
_COMPARED = {
    "articles": ["key", "id", "tokens"],
    "duplicates": ["key", "duplicate_of"],
    "retractions": ["key"],
    "sentences": ["article", "position", "tokens", "boilerplate"],
    "tags": ["article", "position", "tokens", "tags"],
    "word_counts": ["date", "source", "word", "count"],
}


def assert_no_partial_release(warehouse: str) -> None:
    releases = Releases(warehouse)
    for release in releases.all():
        found = checksums(release.folder)
        del found[MANIFEST]
        assert found == release.manifest["files"], f"{release.folder} is partial"
    assert releases.latest() in (None, *(each.name for each in releases.passed()))


def outcome(warehouse: str) -> dict[str, Any]:
    """All that a fault must not change. The manifest's table versions may differ."""
    assert_no_partial_release(warehouse)
    releases = Releases(warehouse)
    found: dict[str, Any] = {"latest": releases.latest(), "days": State.load(warehouse).days}
    found |= {each.name: each.manifest["files"] for each in releases.all()}
    return found | committed_tables(warehouse)


def committed_tables(warehouse: str) -> dict[str, Any]:
    """As `warehouse.json` pins them, whatever an unfinished stage has written since."""
    state = State.load(warehouse)
    found: dict[str, Any] = {"text": state.text}
    for table, columns in _COMPARED.items():
        folder, version = files.join(warehouse, "tables", table), state.tables.get(table)
        parts = [] if version is None else live_files(folder, version)
        rows = (FolderScratch.load_table(part.path, columns).to_pylist() for part in parts)
        found[table] = sorted(tuple(row.values()) for part in rows for row in part)
    return found


def assert_same(warehouse: str, expected: dict[str, Any]) -> None:
    found = outcome(warehouse)
    differing = [name for name in found | expected if found.get(name) != expected.get(name)]
    assert not differing, f"{warehouse} differs in {differing}"


def local_run(archive: Path, warehouse: Path) -> list[str]:
    places = ["--input", str(archive), "--warehouse", str(warehouse)]
    return [*LEXSPARK, "run", *places, "--log-json"]


def start(command: Sequence[str]) -> subprocess.Popen[str]:
    """Its log is in `stdout`. spark-submit writes a driver's standard error to standard output."""
    if "--log-json" in command:
        command = ["sh", "-c", 'exec "$@" 2>&1 >/dev/null', "sh", *command]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)


def stages_of(command: Sequence[str]) -> list[tuple[str, float]]:
    """Runs to the end, and gives the first word of each step's message and its seconds."""
    process = start(command)
    lines = [(json.loads(line)["message"], time.monotonic()) for line in process.stdout or ()]
    assert process.wait() == 0, lines
    steps = [(message.split()[0], at) for message, at in lines if message[0].isupper()]
    ends = [*(at for _, at in steps[1:]), time.monotonic()]
    return [(word, end - at) for (word, at), end in zip(steps, ends, strict=True)]


def kill_driver(command: Sequence[str], step: str, delay: float) -> bool:
    """Whether the run was still going `delay` seconds into that step."""
    process = start(command)
    next(line for line in process.stdout or () if json.loads(line)["message"].startswith(step))
    time.sleep(delay)
    alive = process.poll() is None
    kill(process)
    return alive


def most_pending(process: subprocess.Popen[str], warehouse: Path, stop_at: int = 99) -> int:
    """The most tables that a command was writing at once, until it ended or reached `stop_at`."""
    most = 0
    while most < stop_at and process.poll() is None:
        most = max(most, len(State.load(str(warehouse)).pending))
        time.sleep(0.001)
    assert not process.returncode, process.communicate()[0]
    return most


def disturbed_cluster_run(cluster: Standalone, server: S3Server, outage: float) -> tuple[str, str]:
    """On S3, with an executor killed, and S3 down while tables and then the release are written.

    Returns the warehouse and all that the run printed.
    """
    warehouse = "s3://news/warehouse"
    for path in EXAMPLE.iterdir():
        files.copy(str(path), f"s3://news/archive/{path.name}")
    flags = ["--input=s3://news/archive", f"--warehouse={warehouse}", "--driver-work=0"]
    process = start(cluster.submit(ROOT / "jobs/run.py", *flags))
    killed: list[bool] = []
    killer = threading.Thread(
        target=lambda: killed.append(cluster.kill_executor_in_shuffle(process))
    )
    killer.start()
    printed = []
    for line in process.stdout or ():
        printed.append(line)
        if line.startswith(("Counting words", "Checking the release")):
            server.down = True
            time.sleep(outage)
            server.down = False
            assert_no_partial_release(warehouse)
    killer.join()
    assert process.wait() == 0, "".join(printed[-30:])
    assert killed == [True] and server.refused, "a fault missed the run"
    return warehouse, "".join(printed)


class Nights:
    """An undisturbed first and second night, against which broken ones are held."""

    def __init__(self, work: Path, nights: int = 2) -> None:
        self.work, lines = work, (EXAMPLE / "port-averly.jsonl").read_text().splitlines(True)
        self.inputs = [work / "first.jsonl", work / "second.jsonl"]
        self.inputs[0].write_text("".join(lines[:24]))
        self.inputs[1].write_text("".join(lines[20:]))  # some come twice
        self.steps, self.outcomes = [], []
        for night, archive in enumerate(self.inputs[:nights]):
            warehouse = self.before(night, work / f"night-{night}")
            self.steps.append(stages_of(local_run(archive, warehouse)))
            self.outcomes.append(outcome(str(warehouse)))
        self._spark = start_session(SparkSettings(), {"delta"}, light=True)  # for all reruns

    def before(self, night: int, warehouse: Path) -> Path:
        shutil.rmtree(warehouse, ignore_errors=True)
        if night:
            shutil.copytree(self.work / "night-0", warehouse)
        return warehouse

    def recover(self, night: int, warehouse: Path, fault: str) -> None:
        assert_no_partial_release(str(warehouse))
        pending = State.load(str(warehouse)).pending
        run(RunSettings(input=(str(self.inputs[night]),), warehouse=str(warehouse)), self._spark)
        assert_same(str(warehouse), self.outcomes[night])
        print(f"ok: night {night + 1}, {fault}; tables undone: {len(pending)}", flush=True)

    def kill_drivers(self, kills: int, rng: random.Random) -> None:
        """Every step gets a kill, and the others fall by the steps' lengths."""
        every = [(night, *step) for night, steps in enumerate(self.steps) for step in steps]
        moments = list({step: (night, step, length) for night, step, length in every}.values())
        moments += rng.choices(every, [length for _, _, length in every], k=kills)
        for number, (night, step, length) in enumerate(moments[:kills]):
            delay = 2 * rng.uniform(0, length)
            while True:
                warehouse, delay = self.before(night, self.work / f"broken-{number}"), delay / 2
                if kill_driver(local_run(self.inputs[night], warehouse), step, delay):
                    break
            self.recover(night, warehouse, f"driver killed {delay:.3f} s into {step!r}")

    def kill_corrections(self, kills: int, rng: random.Random) -> None:
        """In an ingest that revises a third of the first night's articles."""
        stories = list(map(json.loads, self.inputs[0].read_text().splitlines()))[::3]
        revised = [each | {"text": each["text"] + " Zorrander confirmed it."} for each in stories]
        (path := self.work / "corrections.jsonl").write_text("\n".join(map(json.dumps, revised)))

        def finish(warehouse: Path) -> None:
            run(RunSettings(input=(str(path),), warehouse=str(warehouse)), self._spark)
            assert len(committed_tables(str(warehouse))["retractions"]) == len(revised)

        self._kill_stage(["ingest", "--input", str(path)], finish, kills, rng)

    def kill_retokenize(self, kills: int, rng: random.Random) -> None:
        def finish(warehouse: Path) -> None:
            settings = RetokenizeCommand(warehouse=str(warehouse), case="true")
            with open_warehouse(settings, self._spark) as opened:
                retokenize(opened, settings)
            run(RunSettings(warehouse=str(warehouse)), self._spark)

        self._kill_stage(["retokenize", "--case=true"], finish, kills, rng)

    def _kill_stage(
        self,
        arguments: Sequence[str],
        finish: Callable[[Path], None],
        kills: int,
        rng: random.Random,
    ) -> None:
        """Kills a command of one stage, each time just after it has begun to write one more
        table. The committed tables must then be all as before it, or all as after it."""

        def command(warehouse: Path) -> list[str]:
            return [*LEXSPARK, *arguments, "--warehouse", str(warehouse), "--log-json"]

        whole = self.before(1, self.work / f"{arguments[0]}-whole")
        states = [committed_tables(str(whole))]
        tables = most_pending(start(command(whole)), whole)
        states.append(committed_tables(str(whole)))
        assert states[0] != states[1]
        finish(whole)
        expected = outcome(str(whole))
        for number in range(kills):
            warehouse = self.before(1, self.work / f"{arguments[0]}-{number}")
            process = start(command(warehouse))
            written, delay = tables - number % tables, rng.uniform(0, 0.02)
            assert most_pending(process, warehouse, stop_at=written) >= written
            time.sleep(delay)
            kill(process)
            assert committed_tables(str(warehouse)) in states, f"{warehouse} is half changed"
            pending = State.load(str(warehouse)).pending
            finish(warehouse)
            assert_same(str(warehouse), expected)
            fault = f"killed {delay:.3f} s into its table {written} of {tables}"
            print(f"ok: {arguments[0]}, {fault}; tables undone: {len(pending)}", flush=True)

    def fill_disk(self, free_bytes: int) -> None:
        (disk := self.work / "disk").mkdir(exist_ok=True)
        subprocess.run(["mount", "-t", "tmpfs", "-o", "size=64m", "tmpfs", disk], check=True)
        try:
            warehouse = self.before(1, disk / f"warehouse-{free_bytes}")
            (disk / "filler").write_bytes(bytes(shutil.disk_usage(disk).free - free_bytes))
            failed = start(local_run(self.inputs[1], warehouse))
            message = json.loads(failed.communicate()[0].splitlines()[-1])["message"]
            assert failed.returncode == 1 and "the disk is full" in message, message
            (disk / "filler").unlink()
            self.recover(1, warehouse, f"disk full after {free_bytes:,} bytes")
        finally:
            subprocess.run(["umount", "--lazy", disk], check=True)


def main() -> None:
    parts = ["driver", "corrections", "retokenize", "disk", "cluster"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("work", type=Path)
    parser.add_argument("--kills", type=int, default=20)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", nargs="+", choices=parts, default=parts)
    arguments = parser.parse_args()
    (work := arguments.work.absolute()).mkdir(parents=True)
    needed = 2 if {"driver", "disk"} & set(arguments.only) else 1
    nights = Nights(work, needed) if arguments.only != ["cluster"] else None
    if nights and "disk" in arguments.only:
        for free_bytes in (150_000, 900_000):  # within ingest, and within the release
            nights.fill_disk(free_bytes)
    if nights and "driver" in arguments.only:
        nights.kill_drivers(arguments.kills, random.Random(arguments.seed))
    if nights and "corrections" in arguments.only:
        nights.kill_corrections(arguments.kills, random.Random(arguments.seed))
    if nights and "retokenize" in arguments.only:
        nights.kill_retokenize(arguments.kills, random.Random(arguments.seed))
    if "cluster" in arguments.only:
        stages_of(local_run(EXAMPLE, work / "whole"))
        with s3_server() as server, Standalone(work) as cluster:
            warehouse, _ = disturbed_cluster_run(cluster, server, outage=15)
            assert_same(warehouse, outcome(str(work / "whole")))
            print(f"ok: an executor killed in mid-shuffle, {server.refused} S3 requests refused")


if __name__ == "__main__":
    main()
