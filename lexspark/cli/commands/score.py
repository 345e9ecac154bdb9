"""Measure a model's perplexity on tokenised text."""

import logging
from functools import partial

from lexspark.cli.commands import Outcome
from lexspark.config.models import ScoreCommand

SETTINGS = ScoreCommand


def main(settings: ScoreCommand) -> Outcome | None:
    from lexspark.engine.runner import LocalRunner
    from lexspark.engine.scratch import SpillingScratch
    from lexspark.lm.arpa_reader import read_arpa
    from lexspark.lm.score import score_file
    from lexspark.storage import files
    from lexspark.storage.compression import compressor
    from lexspark.words.strings.joiner import Joiner

    joiner = Joiner.read(settings.strings) if settings.strings else None
    if settings.by_sentence:
        files.require_writable(settings.by_sentence)
    with SpillingScratch() as scratch:
        model = read_arpa(settings.lm, LocalRunner(scratch))
        rewrite = joiner.known_to(model.vocabulary) if joiner else None
        scoring = partial(score_file, model, settings.text, rewrite, split=settings.split)
        if settings.by_sentence:
            compress = compressor(settings.by_sentence)
            with files.open_write(settings.by_sentence) as out:
                score = scoring(lambda rows: out.write(compress(rows.encode())))
        else:
            score = scoring()
    summary = (
        f"Perplexity:               {_shown(score.perplexity)}\n"
        f"Perplexity in vocabulary: {_shown(score.perplexity_in_vocabulary)}\n"
        f"Out of vocabulary:        {score.oovs:,} of {score.words:,} words "
        f"({score.oov_rate:.2%})\n"
        f"Tokens:                   {score.tokens:,} (words and sentence ends)"
    )
    if settings.by_sentence != files.STANDARD_STREAM:
        return Outcome(score.figures(), summary)
    logging.getLogger(__name__).info("%s", summary)
    return None


def _shown(perplexity: float) -> str:
    return f"{perplexity:.3f}" if perplexity < 1e9 else f"{perplexity:.3e}"
