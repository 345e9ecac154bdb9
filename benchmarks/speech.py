"""Word error rates of PocketSphinx on synthetic speech, with each way of updating a model.

python benchmarks/speech.py ARCHIVE WORK_FOLDER [--processes N]
"""

import argparse
from collections.abc import Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pyarrow as pa
from recognise import decode
from speech_data import ADD_WORDS, DAYS, STRINGS, Story, TrainingInputs, for_sphinx, lexspark

from lexspark.config.wer import WerCommand
from lexspark.evaluate.perplexity import measure
from lexspark.lm.arpa_reader import read_arpa
from lexspark.pipeline.wer import error_rates

SNR = 35  # it adds some errors, as the noise in the paper on word strings does
RECIPES = {"stories": "default", "paper": "paper"}  # of `stories`, by the name of their row


@dataclass(frozen=True)
class Job:
    out: Path
    model: Path  # an exported folder, or one with lm.arpa.gz and lexicon.txt
    recordings: Sequence[Path]
    snr: float | None = None

    def __call__(self) -> str:
        if not self.out.exists():
            model = self.model
            if (model / "lm.arpa.gz").exists():
                model = for_sphinx(
                    model / "lm.arpa.gz", model / "lexicon.txt", self.out.with_suffix("")
                )
            self.out.write_text("".join(decode(model, self.recordings, self.snr)))
            if model != self.model:
                (model / "lm.arpa").unlink()
        return self.out.read_text()


class Benchmark:
    def __init__(self, material: TrainingInputs, pool: ProcessPoolExecutor) -> None:
        self.material, self.work, self._pool = material, material.work, pool
        (self.work / "heard").mkdir(exist_ok=True)
        spoken = {key: text for story in material.stories for key, text in story.spoken.items()}
        self.audio = material.record(spoken, "ref.txt")
        shapes = (
            pair
            for story in material.stories
            for line in story.whole
            for pair in zip(line.tokens.split(), line.shapes, strict=True)
        )
        votes: dict[str, int] = {}
        for word, shape in shapes:
            votes[word] = votes.get(word, 0) + {"C": 1, "U": 1, "l": -1}.get(shape, 0)
        names = (word for word, vote in votes.items() if vote > 0 and word.split("'")[0] != "i")
        (self.work / "names.txt").write_text("\n".join(names))

    def heard(self, name: str) -> Path:
        return self.work / "heard" / f"{name}.txt"

    def run(self, jobs: Sequence[Job]) -> list[str]:
        return list(self._pool.map(Job.__call__, jobs))

    def of(self, *stories: Story) -> list[Path]:
        return [path for path in self.audio if any(path.stem in each.spoken for each in stories)]

    def release(self, day: object) -> Path:
        return self.material.warehouse / "releases" / str(day)

    def shows(self) -> dict[str, list[Story]]:
        return {str(day): [s for s in self.material.stories if s.day == str(day)] for day in DAYS}

    def first_pass(self) -> None:
        jobs = [Job(self.heard(d), self.release(d), self.of(*s)) for d, s in self.shows().items()]
        self.heard("daily").write_text("".join(self.run(jobs)))

    def second_pass(self, name: str) -> list[Path]:
        """Decodes with the story models of one of `RECIPES`, and returns their folders."""
        jobs = []
        for day, stories in self.shows().items():
            out, starts = self.work / f"{name}-{day}", self.work / "starts.txt"
            if not (out / "stories.json").exists():
                starts.write_text("".join(f"{next(iter(each.spoken))}\n" for each in stories))
                flags = ["--transcript", self.heard(day), "--boundaries", starts, "--out", out]
                flags += ["--recipe", RECIPES[name]]
                lexspark("stories", "--warehouse", self.material.warehouse, "--date", day, *flags)
            for number, story in enumerate(stories, 1):
                heard = self.heard(f"{name}-{story.name}")
                jobs.append(Job(heard, out / f"story-{number:02d}", self.of(story)))
        self.heard(name).write_text("".join(self.run(jobs)))
        return [job.model for job in jobs]

    def text_table(self, folders: Mapping[str, Sequence[Path]]) -> None:
        """Comparable perplexity and unknown words, of what was spoken and of whole articles."""
        totals: dict[tuple[str, str], list[float]] = {}
        daily = {day: read_arpa(str(self.release(day) / "lm.arpa.gz")) for day in map(str, DAYS)}
        for number, story in enumerate(self.material.stories):
            models = {"daily": daily[story.day]}
            models |= {n: read_arpa(str(f[number] / "lm.arpa.gz")) for n, f in folders.items()}
            assert len({len(model.vocabulary) for model in models.values()}) == 1
            texts = {"Spoken sentences": story.spoken.values()}
            for text, lines in (
                texts | {"Whole articles": [s.tokens for s in story.whole]}
            ).items():
                for name, model in models.items():
                    found = measure(model, pa.array(list(lines)))
                    score = found.score
                    now = (found.sentence_log10.sum(), score.tokens, score.oovs, score.words)
                    before = totals.get((text, name), [0] * 4)
                    totals[text, name] = [a + b for a, b in zip(before, now, strict=True)]
        print("| Text | Model | Words | Unknown | OOV rate | Perplexity |\n" + "|---" * 6 + "|")
        for (text, name), (log10, tokens, oovs, words) in totals.items():
            figures = f"{words:,} | {oovs} | {oovs / words:.2%} | {10 ** (-log10 / tokens):.1f}"
            print(f"| {text} | {name} | {figures} |", flush=True)

    def in_noise(self) -> None:
        names = {name: f"{name} in noise" for name in ("stale", *STRINGS)}
        self.run([Job(self.heard(names[n]), self.work / n, self.audio, SNR) for n in names])
        self.table([(name, names["stale"]) for name in names.values()])

    def rates(self, name: str, against: str, reference: str = "ref.txt") -> dict[str, Any]:
        lists = {key: str(self.work / f"{key}.txt") for key in ("names", "added")}
        heard = {"hyp": str(self.heard(name)), "against": str(self.heard(against))}
        return error_rates(WerCommand(ref=str(self.work / reference), **heard, **lists))  # type: ignore[arg-type]

    def table(self, pairs: Sequence[tuple[str, str]]) -> None:
        header = "| Model | WER | Against | Change | p | Name errors | Deletions | Insertions |"
        print(f"\n{header}\n" + "|---" * 8 + "|")
        for name, against in pairs:
            found = self.rates(name, against)
            change, p = found["wer"] / found["against"]["wer"] - 1, found["matched_pairs"]["p"]
            test = f"{against} | {change:+.1%} | {p:.2g}" if name != against else " | | "
            errors = "{name_error_rate:.1%} | {deletions} | {insertions}".format_map(found)
            print(f"| {name} | {found['wer']:.2%} | {test} | {errors} |")
        print(f"{found['words']:,} words, {found['names']} names", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("archive", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--processes", type=int, default=2)
    arguments = parser.parse_args()
    material = TrainingInputs(arguments.archive, work := arguments.work.absolute(), arguments.seed)
    with ProcessPoolExecutor(arguments.processes) as pool:
        bench = Benchmark(material, pool)
        bench.run([Job(work / "ref.txt", work, [])])  # start the workers while this one is small
        material.daily_releases()
        material.stale_models()
        material.added_models()
        bench.first_pass()
        bench.text_table({name: bench.second_pass(name) for name in RECIPES})

        named = material.record(material.name_sentences(), "names-ref.txt")
        models = ("stale", *STRINGS, *ADD_WORDS)
        jobs = [Job(bench.heard(n), work / n, bench.audio) for n in models]
        jobs += [Job(bench.heard(f"{n} on names"), work / n, named) for n in ADD_WORDS]
        bench.run(jobs)
        bench.in_noise()
    pairs = [(name, "stale") for name in ("stale", "daily", *RECIPES, *ADD_WORDS, *STRINGS)]
    bench.table([*pairs, *((name, "daily") for name in RECIPES), ("paper", "stories")])
    print(
        "\n| Method | Added names recognised | In the sentences chosen for names |\n|---|---|---|"
    )
    for method in ADD_WORDS:
        chosen = f"{method} on names"
        both = (
            bench.rates(method, method),
            bench.rates(chosen, chosen, "names-ref.txt"),
        )
        cells = (f"{each['added_recognised']:.0%} of {each['added']}" for each in both)
        print(f"| {method} | {' | '.join(cells)} |")


if __name__ == "__main__":
    main()
