"""`mix`, `rescale` and `prune` from file to file, in this process or on Spark."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from lexspark.config.models import MixCommand, ModelOutputSettings, PruneCommand, RescaleCommand
from lexspark.config.spark import SessionSettings, SparkSettings
from lexspark.engine.arrays import split_lines
from lexspark.engine.runner import LocalRunner, Runner
from lexspark.engine.scratch import SpillingScratch
from lexspark.engine.spark.cluster import Cluster
from lexspark.errors import InputError
from lexspark.lm.arpa_reader import read_arpa
from lexspark.lm.arpa_writer import write_arpa
from lexspark.lm.check import case_mismatches, fit_for_arithmetic
from lexspark.lm.corpus import encode_lines, report_cleaning, text_blocks
from lexspark.lm.marginals import word_rates
from lexspark.lm.mix import joint_vocabulary, mix
from lexspark.lm.prune import prune
from lexspark.lm.rescale import rate_shares, rescale, word_factors
from lexspark.lm.tune import tune
from lexspark.lm.vocabulary import SPECIALS, UNK
from lexspark.storage import files
from lexspark.storage.compression import HELD
from lexspark.wording import counted

log = logging.getLogger(__name__)
_TUNING_PARTS = 5  # the last of so many parts of a text says how far to trust the others


@contextmanager
def _runner(settings: ModelOutputSettings) -> Iterator[Runner]:
    files.require_writable(settings.out)
    with Cluster(SparkSettings(**settings.values(SessionSettings))) as cluster:
        if cluster.is_asked_for:
            cluster.start()
            yield cluster
        else:
            with SpillingScratch(settings.scratch) as scratch:
                yield LocalRunner(scratch)


def mix_files(settings: MixCommand) -> dict[str, Any]:
    lines = split_lines(b"".join(text_blocks(settings.tune, HELD))) if settings.tune else None
    with _runner(settings) as runner:
        models = [fit_for_arithmetic(read_arpa(path, runner), path) for path in settings.models]
        for mismatch in case_mismatches(models, settings.models):
            log.warning("%s", mismatch)
        weights = settings.weights
        if lines is not None:
            text = encode_lines(lines, split=joint_vocabulary(models).split)
            report_cleaning(text.removed, text.split)
            weights = tuple(tune(models, text, method=settings.method))
        shares = [float(weight / sum(weights)) for weight in weights]
        mixed = mix(models, shares, method=settings.method)
        write_arpa(
            replace(mixed, stated_order=max(each.stated_order for each in models)), settings.out
        )
    return {"out": settings.out, "weights": shares, "ngrams": mixed.sizes}


def rescale_file(settings: RescaleCommand) -> dict[str, Any]:
    lines = split_lines(b"".join(text_blocks(settings.text, HELD)))
    with _runner(settings) as runner:
        model = fit_for_arithmetic(read_arpa(settings.lm, runner), settings.lm)
        cut, split = len(lines) - len(lines) // _TUNING_PARTS, model.vocabulary.split
        older, newer = (encode_lines(part, split=split) for part in (lines[:cut], lines[cut:]))
        report_cleaning(older.removed + newer.removed, older.split + newer.split)
        seen, unseen = (part.counts_in(model.vocabulary) for part in (older, newer))
        known, unknown = (seen + unseen)[len(SPECIALS) :].sum(), (seen + unseen)[UNK]
        if known <= unknown or not (seen[len(SPECIALS) :].any() and unseen[len(SPECIALS) :].any()):
            raise InputError(
                f"{settings.text} has {counted(len(lines), 'line')}, and {settings.lm} knows "
                f"{known:,} of its {known + unknown:,} words. Give {_TUNING_PARTS} lines or more, "
                "in the model's case and spelling, as `lexspark normalize` writes them."
            )
        rates = word_rates(model)
        shares = rate_shares(rates, [seen], unseen)
        factors = word_factors(rates, [seen + unseen], shares, settings.beta)
        write_arpa(rescale(model, factors), settings.out)
    figures = {"words": int(known), "unknown_words": int(unknown), "weight": float(shares[1])}
    return {"out": settings.out, "ngrams": model.sizes} | figures


def prune_file(settings: PruneCommand) -> dict[str, Any]:
    keep: list[str] = []
    if settings.keep:
        from lexspark.words.lexicon import read_words

        keep = [word for entry in read_words(settings.keep) for word in entry.split()]
    with _runner(settings) as runner:
        model = fit_for_arithmetic(read_arpa(settings.lm, runner), settings.lm)
        if absent := [word for word in keep if word not in model.vocabulary]:
            log.warning("%d --keep words are not in the model, such as %r", len(absent), absent[0])
        pruned = prune(
            model, settings.threshold, settings.size, keep, settings.refit, settings.order
        )
        write_arpa(pruned, settings.out)
    return {"out": settings.out, "ngrams_before": model.sizes, "ngrams": pruned.sizes}
