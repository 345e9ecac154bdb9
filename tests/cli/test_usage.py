"""Flags, config files, and mistakes that are caught before Spark starts."""

import datetime
import json
import subprocess
import sys

import pytest

from lexspark.cli.commands import COMMANDS, ON_SPARK
from lexspark.cli.flags import parse
from lexspark.errors import explain
from tests.pipeline.fixtures import EXAMPLE
from tests.support import ROOT


def test_flags_beat_a_command_table_which_beats_the_top_level(tmp_path):
    config = tmp_path / "c.toml"
    config.write_text(
        '\ufefforder = 2\nvocab-size = 7\nprune = [0, 1]\nwarehouse = "w"\nout = "unused"\n'
        "from = 2024-01-02\ngate = false\n"
        '[run]\norder = 3\nlang = "pt_br"\n[spark]\nspark.ui.enabled = true\n'
    )
    settings, output = parse("run", [f"--config={config}", "--prune=0,1,1", "--gate", "--json"])
    assert (settings.order, settings.vocab_size, settings.prune) == (3, 7, (0, 1, 1))
    assert (settings.lang, settings.from_) == ("pt-BR", datetime.date(2024, 1, 2))
    assert settings.spark == ("spark.ui.enabled=true",)
    assert settings.gate
    assert output.json


def test_all_problems_are_reported_together_with_suggestions(cli, tmp_path):
    config = tmp_path / "c.toml"
    config.write_text('ordr = 3\nsize = "big"\n[score]\norder = 1\n')
    answer = cli("run", "--config", config, "--order", 9, "--date", "May", "--vocabsize", 3)
    assert answer.code == 2
    for part in (
        "'ordr'. Did you mean order?",
        "[score]: unknown key 'order'",
        "size must be a whole number, not 'big'",
        "--order must be at most 6",
        "--date must be a day",
        "Did you mean --vocab-size?",
        "--warehouse is required",
    ):
        assert part in answer.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["rnu"], "Did you mean run?"),
        (["run", "--input", "absent", "--warehouse", "w"], "absent"),
        (["run", "--warehouse", "w"], "is not a warehouse"),
        (["run", "--input", EXAMPLE, "--warehouse", "text/w"], "cannot make this folder"),
        (["run", "--input", EXAMPLE, "--warehouse", "dbfs:/w"], "no store for dbfs:/"),
        (["run", "--input", EXAMPLE, "--warehouse", "w", "--base", "absent"], "no such file"),
        (["run", "--config", "text"], "not valid TOML"),
        (["estimate", "--out", "o"], "give --text or --warehouse"),
        (["estimate", "--text", "absent", "--out", "o"], "no such file"),
        (["estimate", "--text", "text", "--out", "."], "is a folder"),
        (["estimate", "--text", "text", "--out", "o", "--prune", 1, 0], "must not fall"),
        (["estimate", "--text", "text", "--out", "o", "--spark", "x"], "KEY=VALUE"),
        (["mix", "a", "b", "--weights", 1, "--out", "o"], "1 values for 2 models"),
        (["prune", "text", "--out", "o"], "either --threshold or --size"),
        (["score", "text", "--text", "text"], "not an ARPA file"),
        (["retract", "--warehouse", "w"], "say what to retract"),
    ],
)
def test_mistakes_exit_with_2_and_leave_nothing(cli, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "text").write_text("some words\n")
    answer = cli(*arguments)
    assert (answer.code, answer.out) == (2, "")
    assert message in answer.err
    assert "Traceback" not in answer.err
    assert [path.name for path in tmp_path.iterdir()] == ["text"]


@pytest.mark.parametrize("config", sorted((ROOT / "conf").glob("*.toml")), ids=lambda p: p.name)
def test_example_configs_are_valid(config):
    settings, _ = parse("run", ["--config", str(config), "--warehouse", "here"])
    assert settings.warehouse == "here"


def test_help_is_complete_and_loads_nothing_heavy():
    script = f"""
import contextlib, sys
from lexspark.cli import main
for command in {list(COMMANDS)}:
    with contextlib.suppress(SystemExit):
        main([command, "--help"])
assert not {{"numpy", "pyarrow", "pyspark"}} & set(sys.modules)
"""
    answer = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert answer.returncode == 0, answer.stderr
    assert answer.stdout.count("usage: lexspark") == len(COMMANDS)


@pytest.mark.parametrize("command", ON_SPARK)
def test_every_spark_command_has_a_launcher(command):
    assert f'main(["{command}", ' in (ROOT / "jobs" / f"{command.replace('-', '_')}.py").read_text()


YARN_FAILURE = (
    ": org.apache.spark.SparkException: Application application_1_0001 failed 2 times due to AM "
    "Container for appattempt_1_0001_000002 exited with  exitCode: -1000\n"
    "Failing this attempt.Diagnostics: [2025-02-12 02:00:43.252]%s\nFor more detailed output"
)


@pytest.mark.parametrize(
    ("trace", "code", "message"),
    [
        ("Job aborted\n  File x\nlexspark.errors.InputError: bad row.\n\tat y", 2, "bad row."),
        ("java.nio.file.AccessDeniedException: /mnt/lm/tables", 1, "/mnt/lm/tables: permission"),
        ("java.nio.file.AccessDeniedException: s3a://news/lm: 403", 1, "s3a://news/lm: the store"),
        ("java.io.IOException: No space left on device", 1, "the disk is full"),
        ("An error\n: a.BException: outer\n\tat y\nCaused by: c.DError: root", 1, "c.DError: root"),
        (YARN_FAILURE % "No space available in any of the local directories.", 1, "a YARN node"),
        (YARN_FAILURE % "Container killed.", 1, "YARN gave up on the application: Container k"),
    ],
)
def test_errors_from_executors_become_one_line(trace, code, message):
    error = explain(RuntimeError(trace))
    assert error.exit_code == code
    assert str(error).startswith(message)
    assert "\n" not in str(error)


@pytest.mark.parametrize("flag", ["--log-json", "--quiet"])
def test_secrets_never_reach_the_log(cli, monkeypatch, flag):
    monkeypatch.setenv("AWS_SECRET_ACCESS_KEY", "from-the-environment")
    path = "from-the-environment/from-a-setting/x://user:in-a-url@host"
    setting = "--spark=spark.hadoop.fs.s3a.secret.key=from-a-setting"
    answer = cli("count", "--warehouse", path, setting, "--verbose", flag)
    assert "***/***/x://***@host" in answer.err
    assert "from-" not in answer.err and "in-a-url" not in answer.err
    if flag == "--log-json":
        line = json.loads(answer.err)
        assert (line["level"], "Traceback" in line["trace"]) == ("error", True)


def test_spark_connect_names_the_install_that_it_needs(cli, monkeypatch, tmp_path):
    monkeypatch.setattr("lexspark.engine.spark.connect.spark_version", lambda: "3.5.10")
    monkeypatch.setenv("SPARK_REMOTE", "sc://127.0.0.1")
    answer = cli("ingest", "--input", EXAMPLE, "--warehouse", tmp_path / "w")
    assert (answer.code, 'pip install ".[connect]"' in answer.err) == (2, True)
