"""Speaking sentences with flite, and decoding them with PocketSphinx."""

import subprocess
import wave
from collections.abc import Sequence
from pathlib import Path

import numpy as np
from measure import program
from pocketsphinx import Decoder

VOICES = ("slt", "rms", "awb")
# Narrower than the defaults, for speed.
SEARCH = {"maxhmmpf": 3000, "maxwpf": 10, "fwdflat": False, "loglevel": "FATAL"}


def speak(text: str, number: int, path: Path) -> None:
    voice = VOICES[number % len(VOICES)]
    subprocess.run([program("flite"), "-voice", voice, "-t", text, "-o", path], check=True)


def samples(path: Path, snr: float | None) -> bytes:
    """With white noise at this signal-to-noise ratio in dB, the same for every system."""
    with wave.open(str(path)) as sound:
        speech = np.frombuffer(sound.readframes(sound.getnframes()), np.int16).astype(float)
    if snr is not None:
        level = np.sqrt(np.mean(speech**2) / 10 ** (snr / 10))
        speech += np.random.default_rng(len(speech)).normal(0, level, len(speech))
    return speech.clip(-32768, 32767).astype(np.int16).tobytes()


def decode(exported: Path, recordings: Sequence[Path], snr: float | None = None) -> list[str]:
    """Lines of Kaldi text, with each file's name as the id."""
    decoder = Decoder(lm=str(exported / "lm.arpa"), dict=str(exported / "lexicon.dict"), **SEARCH)
    lines = []
    for path in recordings:
        decoder.reinit_feat()  # or the noise estimate of one recording would reach the next
        decoder.start_utt()
        decoder.process_raw(samples(path, snr), full_utt=True)
        decoder.end_utt()
        lines.append(f"{path.stem} {decoder.hyp().hypstr if decoder.hyp() else ''}\n")
    return lines
