"""Token models. tokens/ holds a tokenizer of the example archive, some of its sentences, and
their 6-gram in NeMo's encoding from `lmplz -o 6 --discount_fallback`."""

import gzip
import json

import pytest

from tests.decoders.tokens import vocab_json
from tests.lm import oracle
from tests.pipeline.fixtures import latest, write_articles
from tests.support import SUBWORDS, module, shared_data

TOKENIZER, TEXT = SUBWORDS / "tokenizer.model", SUBWORDS / "text.txt"
NEMO = ["--tokenizer", TOKENIZER, "--token-format=nemo"]


def assert_nemo_reads(path):
    data = path.read_bytes()
    lines = (gzip.decompress(data) if path.suffix == ".gz" else data).decode().split("\n")
    assert lines[0] == "\\data\\"
    model = oracle.parse(path)
    assert len(model[0]) == sum(int(x.split("=")[1]) for x in lines if x.startswith("ngram "))
    for gram in model[0]:
        assert all(len(word) == 1 or word in ("<s>", "</s>") for word in gram) or gram == ("<unk>",)
        assert len(gram) == 1 or (gram[1:] in model[0] and gram[:-1] in model[0])
    return model


def byte_level(folder):
    """As Whisper's, with a token for each byte and no merges."""
    module("tokenizers")
    # Written as a file has it, since the library's builders differ between versions.
    letters = map(chr, [*range(33, 127), *range(161, 173), *range(174, 324)])
    flags = dict.fromkeys(("single_word", "lstrip", "rstrip", "normalized"), False)
    splitter = {"add_prefix_space": False, "trim_offsets": True, "use_regex": True}
    tokenizer = {
        "version": "1.0",
        "added_tokens": [{"id": 256, "content": "<|startoftranscript|>", "special": True} | flags],
        "pre_tokenizer": {"type": "ByteLevel"} | splitter,
        "model": {"type": "BPE", "vocab": {c: at for at, c in enumerate(letters)}, "merges": []},
    }
    (folder / "tokenizer.json").write_text(json.dumps(tokenizer))
    return folder / "tokenizer.json"


@pytest.mark.parametrize("driver_work", [10**9, 0])
def test_a_six_gram_in_nemos_encoding_equals_that_of_lmplz(cli, spark, tmp_path, driver_work):
    flags = ["--order=6", f"--driver-work={driver_work}", *NEMO]
    assert cli("estimate", "--text", TEXT, "--out", tmp_path / "lm.arpa", *flags).code == 0
    model = assert_nemo_reads(tmp_path / "lm.arpa")
    oracle.assert_close(model, oracle.parse(SUBWORDS / "lmplz-nemo.arpa.gz"))
    assert {"\x7f", "\x85", "\xa0", "|"} & set(oracle.words_of(model))
    assert cli("check", tmp_path / "lm.arpa").code == 0


def test_ascii_splitting_loses_no_code_point(cli, tmp_path):
    codes = [*range(1, 0x3100), 0xFEFF, 0xFFFD, 0xFFFF, 0x10FFFF]
    tokens = [*(chr(c) for c in codes if chr(c) not in " \t\n\v\f\r"), "#0", "<eps>"]
    lines = (" ".join(tokens[start : start + 50]) for start in range(0, len(tokens), 50))
    (text := tmp_path / "text").write_text("the start\n" + "\n".join(lines), newline="")
    out = tmp_path / "lm.arpa"
    assert cli("estimate", "--text", text, "--split=ascii", "--order=2", "--out", out).code == 0
    assert set(tokens) < set(oracle.words_of(oracle.parse(out)))
    score = cli("score", out, "--text", text, "--json").json
    assert (score["words"], score["oovs"]) == (len(tokens) + 2, 0)


def test_the_tokens_of_an_lmplz_model_are_scored_as_query_scores_them(cli):
    case = shared_data("../cases/models/nemo-tokens")
    score = cli("score", case / "lmplz.arpa", "--text", case / "text.txt", "--json").json
    assert (score["tokens"], round(score["perplexity"], 2)) == (16, 2.86)


@pytest.mark.parametrize(
    ("content", "text", "cause"),
    [
        (b"", "a", "not a tokenizer"),
        (b'{"a": 0}', "a", "not a list of tokens"),
        (b"version https://git-lfs.github.com/spec/v1\n", "a", "git lfs pull"),
        (TOKENIZER.read_bytes()[:500], "a", "not a tokenizer"),
        (TOKENIZER.read_bytes(), "THE FERRY", "case differs"),
        (TOKENIZER.read_bytes(), "it cost $40.", "digits or punctuation"),
        (TOKENIZER.read_bytes(), "паром ушёл", "another language"),
    ],
    ids=range(7),
)
def test_a_tokenizer_that_does_not_fit_is_refused(cli, tmp_path, content, text, cause):
    (tmp_path / "bad").write_bytes(content)
    (tmp_path / "text").write_text(text)
    flags = ["--tokenizer", tmp_path / "bad", "--out", tmp_path / "lm.arpa"]
    answer = cli("estimate", "--text", tmp_path / "text", *flags)
    assert (answer.code, cause in answer.err) == (2, True), answer.err


def test_written_text_keeps_its_marks_and_loses_its_boilerplate(cli, spark, tmp_path):
    texts = [f'"Is it ${n}?" Mr. Voss asked. Subscribe today!' for n in (5, 6, 7)]
    archive = write_articles(tmp_path / "a.jsonl", [("2025-01-01", text) for text in texts])
    place = ["--warehouse", tmp_path / "w"]
    assert cli("ingest", "--input", archive, *place, "--max-repeats=1").code == 0
    flags = ["--tokenizer", byte_level(tmp_path), "--order=3", "--smoothing=witten-bell"]
    assert cli("estimate", *place, *flags, "--style=written", "--out", tmp_path / "lm").code == 0
    lines = [*(f'"Is it ${n}?"' for n in (5, 6, 7)), "Mr. Voss asked.", "Subscribe today!"]
    spelled = [" ".join(f" {line}".replace(" ", "Ġ")) for line in lines]
    oracle.assert_close(oracle.parse(tmp_path / "lm"), oracle.estimate(spelled, 3, "witten-bell"))


def test_a_night_ends_with_what_the_decoders_load(cli, spark, example_warehouse, tmp_path):
    exports = ["--export", "nemo", "kenlm", "pocketsphinx", "phrases", "--service=azure"]
    exports += ["--binary", "--tokens", vocab_json(tmp_path)]
    exports += ["--no-gate"]  # the release before has seen what is now held out
    run = ["run", "--warehouse", example_warehouse, *NEMO, "--held-out=0.1", "--json"]
    manifest = cli(*run, *exports, "--size=9000").json["manifest"]
    release = example_warehouse / "releases" / latest(example_warehouse)
    model = assert_nemo_reads(release / "tokens.arpa.gz")
    assert max(map(len, model[0])) == 6
    assert len(model[0]) <= 9000 < sum(manifest["tokens"]["ngrams_before_pruning"])
    oracle.assert_close(assert_nemo_reads(release / "export/nemo/tokens.arpa"), model)
    assert {"export/kenlm/lm.bin", "export/pocketsphinx/lexicon.dict"} < manifest["files"].keys()
    assert "Halvard" in json.loads((release / "export/phrases/phrases.json").read_text())
    assert cli(*run, *exports, "--size=9000").json["releases_made"] == 0

    answer = cli(*run, "--token-order=2", "--size=9000")
    assert (answer.code, answer.json["manifest"]["gate"]["passed"]) == (3, False)
    assert all("token model" in each for each in answer.json["manifest"]["gate"]["reasons"])


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (["--export=nemo"], "--token-format nemo"),
        (["--export=sherpa"], "needs --tokens"),
        (["--binary"], "needs --export kenlm"),
        (["--export=kenlm", "--tokens", TEXT], "tokens.txt"),
        (["--tokenizer", TEXT], "not a tokenizer"),
    ],
)
def test_a_run_finds_bad_flags_before_it_reads_anything(cli, tmp_path, flags, remedy):
    answer = cli("run", "--warehouse", tmp_path / "w", "--input", TEXT, *flags)
    assert (answer.code, remedy in answer.err) == (2, True), answer.err
    assert not (tmp_path / "w" / "tables").exists()


def test_a_library_with_another_interface_is_named(cli, tmp_path, monkeypatch):
    (path := byte_level(tmp_path)).write_text(path.read_text() + " ")  # so that it is not cached
    monkeypatch.setattr("tokenizers.__version__", "1.0.0")
    answer = cli("estimate", "--text", TEXT, "--tokenizer", path, "--out", tmp_path / "lm")
    assert answer.code == 2 and 'pip install "tokenizers<1"' in answer.err
