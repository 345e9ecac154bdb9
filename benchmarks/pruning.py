"""Held-out perplexity after pruning, beside IRSTLM's prune-lm at the same size.

python benchmarks/pruning.py WAREHOUSE WORK_FOLDER --split 2020-06-30 --thresholds 4e-8 3e-7

The 4-gram is estimated up to the split and scored on what follows. prune-lm takes only a
threshold, so lexspark prunes to whatever size each threshold gives.
"""

import argparse
import datetime
from pathlib import Path

from corpus import DAY, save, sentences
from measure import LEXSPARK, program, timed

from lexspark.lm.arpa_reader import examine_arpa
from lexspark.lm.model import Model
from lexspark.lm.prune import prune
from lexspark.lm.score import score_file


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("warehouse", type=Path)
    parser.add_argument("work", type=Path)
    parser.add_argument("--split", type=datetime.date.fromisoformat, required=True)
    parser.add_argument("--thresholds", nargs="+", required=True)
    arguments = parser.parse_args()
    work, irstlm = arguments.work, program("irstlm")
    work.mkdir(parents=True, exist_ok=True)
    train, test, arpa, binary = (work / name for name in ("train", "test", "lm.arpa", "lm.blm"))
    if not binary.exists():
        save(sentences(arguments.warehouse, last=arguments.split), train)
        save(sentences(arguments.warehouse, first=arguments.split + DAY), test)
        timed([*LEXSPARK, "estimate", "--text", train, "--order", "4", "--out", arpa])
        timed([irstlm, "compile-lm", arpa, binary])

    def perplexity(model: Model) -> str:
        return f"{score_file(model, str(test)).perplexity_in_vocabulary:.1f}"

    whole = examine_arpa(str(arpa))[0]
    print("| N-grams | Share | `prune-lm` | `prune --no-refit` | `prune` | Its size |")
    print("|---|---|---|---|---|---|")
    print(f"| {sum(whole.sizes):,} | 100% | | | {perplexity(whole)} | |", flush=True)
    for threshold in arguments.thresholds:
        theirs = work / f"irstlm-{threshold}.arpa"
        if not theirs.exists():
            timed([irstlm, "prune-lm", f"--threshold={threshold}", binary, theirs])
        with theirs.open() as lines:  # its own count: reading adds the suffixes that it drops
            size = sum(line.count("\t") > 0 for line in lines)
        plain, refitted = (prune(whole, size=size, refit=refit) for refit in (False, True))
        cells = [f"{size:,}", f"{size / sum(whole.sizes):.1%}"]
        cells += map(perplexity, (examine_arpa(str(theirs))[0], plain, refitted))
        print(f"| {' | '.join(cells)} | {sum(refitted.sizes):,} |", flush=True)


if __name__ == "__main__":
    main()
