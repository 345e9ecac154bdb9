"""The show is model-written."""

import csv
import json
from pathlib import Path

from tests.lm import oracle
from tests.pipeline.fixtures import rows, write_articles

PAPER = Path(__file__).parents[3] / "conf" / "paper.toml"
SHOW = """the rovers won their home game with a late goal
the coach said the team had played well in the league

fares on the ferry will rise as the price of fuel goes up

quantum zebras
"""


def table(path):
    return list(csv.DictReader(path.open(), delimiter="\t"))


def test_a_show_gets_a_sound_model_for_each_story(cli, spark, example_warehouse, tmp_path):
    (show := tmp_path / "show.txt").write_text(SHOW)
    (banned := tmp_path / "banned.txt").write_text("quarrell\n")
    place, out = ["--warehouse", example_warehouse, "--date"], tmp_path / "out"
    stories = ["stories", "--transcript", show, "--out", out, *place]
    assert "lexspark run --date 2025-02-08" in cli(*stories, "2025-02-08").err

    flags = ["--vocab-size=150", "--strings=function", "--exclude", banned]
    release = cli("run", *place, "2025-02-08", *flags, "--json").json["release"]
    day = oracle.parse(f"{release}/lm.arpa.gz")
    (out / "story-09").mkdir(parents=True)
    (out / "story-09" / "articles.tsv").touch()
    result = cli(*stories, "2025-02-09", "--json").json
    assert result == json.loads((out / "stories.json").read_text())
    assert (result["release"], result["boundaries"]) == ("2025-02-08", "given")
    assert [each["lines"] for each in result["stories"]] == [[1, 2], [4, 4], [6, 6]]
    assert [each["adapted"] for each in result["stories"]] == [True, True, False]
    assert not (out / "story-09").exists()

    for name, subject in (("story-01", "Rovers"), ("story-02", "Ferry")):
        folder, model = out / name, oracle.parse(out / name / "lm.arpa.gz")
        articles, swapped = table(folder / "articles.tsv"), table(folder / "swapped.tsv")
        assert subject in articles[0]["title"]
        assert max(each["date"] for each in articles) <= "2025-02-09"
        words, before = set(oracle.words_of(model)), set(oracle.words_of(day))
        assert len(words) == len(before) and "quarrell" not in words
        assert words - before == {row["added"] for row in swapped} != set()
        assert cli("check", folder / "lm.arpa.gz", "--lexicon", folder / "lexicon.txt").code == 0
        score = ["--text", folder / "transcript.txt", "--strings", folder, "--json"]
        ours, theirs = (cli("score", f"{f}/lm.arpa.gz", *score).json for f in (folder, release))
        assert ours["oovs"] <= theirs["oovs"]
    assert oracle.parse(out / "story-03" / "lm.arpa.gz") == day

    # The paper's recipe takes every word of the one article, but for the excluded.
    assert cli(*stories, "2025-02-09", "--config", PAPER, "--max-articles=1").code == 0
    (title,) = (each["title"] for each in table(out / "story-02" / "articles.tsv"))
    (key,) = (a["key"] for a in rows(spark, example_warehouse, "articles") if a["title"] == title)
    its = (s for s in rows(spark, example_warehouse, "sentences") if s["article"] == key)
    said = {word for each in its for word in each["tokens"].split()} - {"quarrell"}
    assert said <= set((out / "story-02" / "vocab.txt").read_text().split())

    # The index grows with the archive, and only on the new article's day does it show.
    late = write_articles(tmp_path / "a.jsonl", [("2025-02-10", "Quantum zebras came to town.")])
    assert cli("ingest", "--input", late, *place[:2]).code == 0
    assert "keeps the day's model" in cli(*stories, "2025-02-09").out
    last = cli(*stories, "2025-02-10", "--story-weight=0.25", "--json").json["stories"][-1]
    assert (last["adapted"], last["weight"]) == (True, 0.25)
    assert "zebras" in (out / "story-03" / "vocab.txt").read_text().split()


def test_every_way_of_mixing_gives_each_story_its_own_files(
    cli, spark, example_warehouse, tmp_path, monkeypatch
):
    (show := tmp_path / "show.txt").write_text(f"quantum zebras\n\n{SHOW}")
    release = example_warehouse / "releases" / "2025-02-12" / "lm.arpa.gz"

    def written(name, *flags):
        out, place = tmp_path / name, ["--warehouse", example_warehouse]
        listing = cli("stories", "--transcript", show, "--out", out, *place, "--json", *flags).json
        assert [each["adapted"] for each in listing["stories"]] == [False, True, True, False]
        return {str(path.relative_to(out)): path.read_bytes() for path in out.glob("*/*")}

    in_threads = written("threads")
    assert in_threads["story-01/lm.arpa.gz"] == release.read_bytes()
    assert in_threads["story-02/lm.arpa.gz"] != in_threads["story-03/lm.arpa.gz"]
    assert written("spark", "--driver-work=0") == in_threads
    monkeypatch.setattr("lexspark.pipeline.stories.models._FITS_A_TASK", 0)
    assert written("in-turn") == in_threads
