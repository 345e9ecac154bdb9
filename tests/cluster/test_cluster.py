"""Real drivers, a real standalone cluster and a mock S3. `benchmarks/faults.py` does more."""

import json
import shutil
import subprocess

import events
import faults
import pytest
import synthetic
from rig import Standalone

from lexspark.storage import files
from lexspark.storage.textfiles import read_text
from tests.pipeline.fixtures import EXAMPLE
from tests.support import ROOT, require_servers

ROWS = ("1 Boats _ NOUN _ _ _ _ _ _", "2 sank _ VERB _ _ _ _ _ _")
TREEBANK = "# text = Boats sank\n" + "\n".join(ROWS).replace(" ", "\t") + "\n\n"


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    require_servers()
    with Standalone(tmp_path_factory.mktemp("cluster")) as running:
        yield running
    shutil.rmtree(running.folder, ignore_errors=True)  # gigabytes of unpacked jars


def test_a_disturbed_cluster_on_s3_gives_the_local_bytes(cluster, s3_service, finished_example):
    warehouse, printed = faults.disturbed_cluster_run(cluster, s3_service, outage=3)
    faults.assert_same(warehouse, faults.outcome(str(finished_example)))
    written = (
        "warehouse.json",
        *(f"releases/2025-02-12/{n}" for n in ("manifest.json", "report.html")),
    )
    for text in (printed, *(read_text(f"{warehouse}/{name}") for name in written)):
        assert "dummy-" not in text
    assert "lock" not in files.names_in(warehouse)


def test_every_launcher_works_where_workers_lack_lexspark(cluster, finished_example, tmp_path):
    lacking = subprocess.run([cluster.python, "-I", "-c", "import lexspark"], capture_output=True)
    assert b"No module named" in lacking.stderr
    (tmp_path / "text").write_text("the rovers won their home game\nthe coach said so\n")
    (tmp_path / "more").write_text("the coach won\n" * 5)
    (tmp_path / "tiny.conllu").write_text(TREEBANK * 3)
    model = "w/releases/2025-02-12.held/lm.arpa.gz"  # once `retract` has held it
    commands = {
        "ingest": f"--input {EXAMPLE}",
        "tag": "",
        "run": "",
        "count": "",
        "stats": "",
        "strings": "--min-count 2 --out strings.tsv",
        "vocab": "--out vocab.txt",
        "backtest": "--from 2025-02-12 --to 2025-02-12 --fixed-size 100",
        "stories": "--transcript text --out stories",
        "embed": "--out vectors --dimensions 4 --epochs 1",
        "names": "--text text --out names --topics 2",
        "train_tagger": "--conllu tiny.conllu --lang en --iterations 1",
        "retokenize": "--tagger bundled",
        "retract": "--from 2025-02-12",
        "compact": "",
        "estimate": "--text text --order 2 --out small.arpa --scratch scratch --driver-work 0",
        "mix": f"{model} small.arpa --weights 1 1 --out mixed.arpa --scratch scratch",
        "rescale": "small.arpa --text more --out rescaled.arpa --scratch scratch",
        "prune": "small.arpa --threshold 1e-3 --no-refit --out pruned.arpa --scratch scratch",
    }
    assert commands.keys() == {path.stem for path in (ROOT / "jobs").glob("*.py")}
    calls = [
        [str(ROOT / "jobs" / f"{name}.py"), *flags.split()]
        + ([] if "--scratch" in flags else ["--warehouse=w", "--driver-work=0"])
        for name, flags in commands.items()
    ]
    command = cluster.submit(ROOT / "tests/cluster/every_launcher.py", json.dumps(calls))
    answer = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert answer.returncode == 0, answer.stdout[-3000:]
    local = finished_example / "releases/2025-02-12/lm.arpa.gz"
    assert (tmp_path / model).read_bytes() == local.read_bytes()


def test_ngrams_go_through_the_shuffle_and_outlive_an_executor(cli, cluster, tmp_path):
    text = synthetic.write_text(tmp_path / "text", millions=3)
    flags = ["--text", text, "--order=4", "--driver-work=0", "--scratch", tmp_path]
    logged = ["--spark", *events.log_settings(tmp_path / "events"), "spark.shuffle.compress=false"]
    script = ROOT / "tests/cluster/losing_an_executor.py"
    command = cluster.submit(script, tmp_path / "lost", *flags, "--out", tmp_path / "a.gz", *logged)
    answer = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert answer.returncode == 0, answer.stdout[-3000:]

    (counting,) = [job for job in events.read_jobs(tmp_path / "events") if job.label == "counting"]
    assert counting.lost_executors == 1 and counting.repeated
    assert counting.shuffled >= 3_000_000 * 4 * 4  # four numbers of four bytes for each word
    assert counting.returned < 100_000
    assert cli("estimate", "--text", text, "--out", tmp_path / "b.gz").code == 0
    assert (tmp_path / "a.gz").read_bytes() == (tmp_path / "b.gz").read_bytes()


def test_a_killed_driver_does_no_harm(cli, spark, finished_example, tmp_path):
    command = faults.local_run(EXAMPLE, tmp_path / "w")
    assert faults.kill_driver(command, "Counting", delay=0.01)
    faults.assert_no_partial_release(str(tmp_path / "w"))
    assert cli(*command[3:]).code == 0
    faults.assert_same(str(tmp_path / "w"), faults.outcome(str(finished_example)))
