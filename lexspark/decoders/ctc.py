"""The files that CTC decoders load beside a KenLM model, and the calls that load them."""

import json
import logging
from collections.abc import Iterable, Sequence

from lexspark.decoders.spelling import Fit
from lexspark.decoders.tokens import Tokens
from lexspark.storage import files
from lexspark.storage.tsv import format_rows

log = logging.getLogger(__name__)

# The weights are tuned for wav2vec2, by benchmarks/recognisers.py.
_PYCTCDECODE = """\
import json
from pyctcdecode import build_ctcdecoder

labels = json.load(open({labels!r}, encoding="utf-8"))
unigrams = open({unigrams!r}, encoding="utf-8").read().split()
decoder = build_ctcdecoder(labels, {model!r}, unigrams, alpha=0.8, beta=1.5)
text = decoder.decode(emissions)
"""
_FLASHLIGHT = """\
import torch
from torchaudio.models.decoder import ctc_decoder

decoder = ctc_decoder(
    {spellings!r}, {tokens!r}, {model!r},
    blank_token={blank!r}, sil_token={silence!r},
    lm_weight=2.0, word_score=0.0, beam_size=250,
)
best = decoder(torch.from_numpy(emissions)[None])[0][0]
text = {text}
"""
_WORDS = '" ".join(best.words)'
_TOKENS = '"".join(decoder.idxs_to_tokens(best.tokens)).replace({boundary!r}, " ").strip()'


def lines(rows: Iterable[str]) -> str:
    return "".join(f"{row}\n" for row in rows)


def letter_files(words: Sequence[str]) -> dict[str, str]:
    """For an acoustic model whose tokens are not known: each word's letters, then |."""
    _warn_of_strings(words)
    spelled = ((word, *(word.strip("_") or word).replace("_", "|"), "|") for word in words)
    return {"unigrams.txt": lines(words), "spellings.txt": lines(map(" ".join, spelled))}


def respelled_file(fit: Fit) -> dict[str, str]:
    return {"respelled.tsv": format_rows(("word", "respelling"), fit.respelled())}


def token_files(fit: Fit, tokens: Tokens) -> dict[str, str]:
    contents = {"tokens.txt": lines(tokens.names)}
    if not fit.spellings:  # the model's words are tokens
        return contents
    _warn_of_strings(words := sorted(fit.spellings))
    rows = (
        " ".join([word, *(tokens.names[number] for number in spelling)])
        for word in words
        for spelling in fit.spellings[word]
    )
    return contents | {
        "labels.json": json.dumps(tokens.labels(), ensure_ascii=False) + "\n",
        "unigrams.txt": lines(words),
        "spellings.txt": lines(rows),
        **respelled_file(fit),
    }


def calls(folder: str, model: str, fit: Fit, tokens: Tokens) -> dict[str, str]:
    """Python that sets `text` from `emissions`: float32 log probabilities, a row for each frame."""
    paths = {
        name: files.join(folder, f"{name}.txt") for name in ("unigrams", "spellings", "tokens")
    }
    paths |= {"labels": files.join(folder, "labels.json"), "model": files.join(folder, model)}
    silence = tokens.names[tokens.blank if tokens.boundary is None else tokens.boundary]
    names = {"blank": tokens.names[tokens.blank], "silence": silence}
    if not fit.spellings:
        text = _TOKENS.format(boundary="▁" if tokens.are_pieces else silence)
        return {"Flashlight": _FLASHLIGHT.format(**paths | {"spellings": None}, **names, text=text)}
    return {
        "pyctcdecode": _PYCTCDECODE.format(**paths),
        "Flashlight": _FLASHLIGHT.format(**paths, **names, text=_WORDS),
    }


def _warn_of_strings(words: Sequence[str]) -> None:
    if joined := [word for word in words if "_" in word.strip("_")]:
        log.warning(
            "%d words are joined strings, such as %s. Only a decoder that reads spellings.txt "
            "can produce them.",
            len(joined),
            joined[0],
        )
