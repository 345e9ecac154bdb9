"""Other toolkits load what we write, and agree with us on what it says."""

import gzip
import math
import random
import re
import subprocess
import sys
from itertools import chain

import pytest

from lexspark.errors import InputError
from lexspark.lm.arpa_reader import examine_arpa, read_arpa
from lexspark.lm.arpa_writer import write_arpa
from lexspark.lm.mix import mix
from lexspark.lm.prune import prune
from lexspark.lm.score import score_file, token_log_probabilities
from tests.lm import oracle
from tests.lm.builders import encoded, model_of, random_lines
from tests.support import module, shared_data, tool

TEST_LINES = [line for line in random_lines(9, 40, words=40) if line]


def estimated():
    return model_of(random_lines(1, 600, words=40), order=4, shard_size=300)


def mixed_and_pruned():
    other = model_of(random_lines(2, 200, words=40, first=20), order=3, smoothing="katz")
    return prune(mix([estimated(), other], [0.7, 0.3], shard_size=700), size=900)


@pytest.fixture(scope="module", params=[estimated, mixed_and_pruned])
def written(request, tmp_path_factory):
    """A model as a plain file and a compressed one, and its log10 of each test token."""
    folder, model = tmp_path_factory.mktemp("decoders"), request.param()
    write_arpa(model, str(folder / "lm.arpa"))
    write_arpa(model, str(folder / "lm.arpa.gz"))
    return folder / "lm.arpa", token_log_probabilities(model, encoded(TEST_LINES))[0]


def kenlm_scores(path, lines):
    model = module("kenlm").Model(str(path))
    return [score for line in lines for score, _, _ in model.full_scores(line)]


def test_gzip_members_hold_the_plain_text(written):
    path, _ = written
    assert gzip.decompress(path.with_suffix(".arpa.gz").read_bytes()) == path.read_bytes()


@pytest.mark.parametrize("suffix", [".arpa", ".arpa.gz"])
def test_kenlm(written, suffix):
    path, ours = written
    assert kenlm_scores(path.with_suffix(suffix), TEST_LINES) == pytest.approx(ours, abs=1e-4)


def test_kaldi(written):
    module("kaldilm")
    path, _ = written
    command = [sys.executable, "-m", "kaldilm", "--disambig-symbol=#0", "--max-order=-1", path]
    answer = subprocess.run(command, capture_output=True, text=True, check=True)
    assert "skipped" not in answer.stderr.lower()
    arcs = [line.split() for line in answer.stdout.splitlines()]
    grams = [gram for gram in oracle.parse(path)[0] if gram[-1] not in ("<s>", "</s>")]
    # An arc for each n-gram, and a backoff arc from each state but the unigrams'.
    states = {arc[0] for arc in arcs if arc}
    assert sum(len(arc) >= 4 for arc in arcs) == len(grams) + len(states) - 1


def test_pocketsphinx(written):
    sphinx = module("pocketsphinx")
    path, _ = written
    logs = sphinx.LogMath()
    model = sphinx.NGramModel(sphinx.Config(), logs, str(path))  # its wheel reads no gzip
    for gram, value in oracle.parse(path)[0].items():
        if gram != ("<s>",):
            found = logs.log_to_log10(model.prob(list(reversed(gram))))
            assert found == pytest.approx(math.log10(value), abs=0.01), gram


@pytest.mark.parametrize("suffix", [".arpa", ".arpa.gz"])
def test_irstlm(written, suffix, tmp_path):
    path, ours = written
    (tmp_path / "test.txt").write_text("".join(f"<s> {line} </s>\n" for line in TEST_LINES))
    command = [tool("irstlm"), "compile-lm", path.with_suffix(suffix), "--eval=test.txt"]
    answer = subprocess.run(command, capture_output=True, text=True, check=True, cwd=tmp_path)
    perplexity = float(re.search(r" PP=([\d.]+)", answer.stdout)[1])
    assert perplexity == pytest.approx(10 ** -ours.mean(), abs=0.011)


@pytest.mark.parametrize(
    ("name", "with_oovs", "without"),
    [("lmplz-o4", 613.752, 359.676), ("lmplz-o3-prune-0-1-1", 655.262, 392.876)],
)
def test_perplexity_is_that_of_kenlm_query(name, with_oovs, without):
    model = read_arpa(str(shared_data(f"reference/{name}.arpa.gz")))
    score = score_file(model, str(shared_data("reference/test.txt")))
    assert score.perplexity == pytest.approx(with_oovs, abs=2e-3)
    assert score.perplexity_in_vocabulary == pytest.approx(without, abs=2e-3)


def with_tabs(text):
    """The same rows as KenLM insists on having them: no preamble, and tabs between fields."""
    lines, order = [], 0
    for line in text[text.rindex("\\data\\\n") :].splitlines():
        if line.endswith("-grams:"):
            order += 1
        elif order and len(fields := line.split()) > order:
            line = "\t".join([fields[0], " ".join(fields[1 : order + 1]), *fields[order + 1 :]])
        lines.append(line + "\n")
    return "".join(lines)


def test_every_sample_file_is_scored_as_kenlm_does_or_repaired_or_refused(tmp_path):
    outcomes = {}
    for path in sorted(shared_data("arpa").iterdir()):
        try:
            model, findings = examine_arpa(str(path))
        except InputError as error:
            assert re.search(r", line \d+: ", str(error))
            outcomes[path.name] = "refused"
            continue
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        rows = [line.split() for line in data.decode().splitlines() if line.startswith("-")]
        phrases = [[w for w in row if w in model.vocabulary and w[0] != "<"] for row in rows]
        rng = random.Random(0)
        lines = [" ".join(chain(*rng.choices([*phrases, ["oov"]], k=3))) for _ in range(300)]
        (tmp_path / "lm.arpa").write_text(with_tabs(data.decode()))
        try:
            theirs = kenlm_scores(tmp_path / "lm.arpa", lines)
        except OSError:
            assert findings.repairs, path.name
            outcomes[path.name] = "repaired"
            continue
        ours = token_log_probabilities(model, encoded(lines))[0]
        assert ours == pytest.approx(theirs, abs=1e-4), path.name
        outcomes[path.name] = "as KenLM"
    assert list(outcomes.values()).count("as KenLM") >= 7
    assert [name for name, each in outcomes.items() if each == "refused"] == [
        "irstlm-3gram.arpa.gz"
    ]
