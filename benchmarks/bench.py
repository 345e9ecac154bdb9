"""What the speed benchmarks share: an archive, its text, a work folder and lmplz."""

import argparse
import shutil
from collections.abc import Iterable
from pathlib import Path
from typing import Self

from corpus import save, sentences
from measure import LEXSPARK, Timing, program, timed


class Bench:
    def __init__(self, archive: Path, work: Path, runs: int, parts: list[str]) -> None:
        self.archive, self.work, self.runs, self.parts = archive, work.absolute(), runs, parts
        self.text = self.work / "text.txt"
        work.mkdir(parents=True, exist_ok=True)
        if not self.text.exists():
            self.fresh("ingest", archive, "text")
            save(sentences(self.work / "text"), self.text)

    @classmethod
    def from_command_line(cls, description: str, parts: Iterable[str]) -> Self:
        parser = argparse.ArgumentParser(description=description)
        parser.add_argument("archive", type=Path, help="a folder of gzipped JSON Lines in English")
        parser.add_argument("work", type=Path, help="a folder with 10 GB free")
        parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts))
        parser.add_argument("--runs", type=int, default=3)
        arguments = parser.parse_args()
        return cls(arguments.archive, arguments.work, arguments.runs, arguments.only)

    def vacant(self, name: str) -> Path:
        """A path in the work folder. Removing a large file must not count as work."""
        path = self.work / name
        shutil.rmtree(path) if path.is_dir() else path.unlink(missing_ok=True)
        return path

    def lmplz(self, *flags: str) -> Timing:
        places = ["-T", f"{self.work}/", "--text", str(self.text), "--arpa", str(self.vacant("lm"))]
        return timed([program("lmplz"), "-S", "8G", *places, *flags])

    def fresh(self, command: str, source: Path, name: str) -> Timing:
        """`ingest` or `run` into a new warehouse."""
        return timed([*LEXSPARK, command, "--input", source, "--warehouse", self.vacant(name)])
