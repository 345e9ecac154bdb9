"""Measure a model's perplexity on tokenised text."""

from lexspark.cli.commands import Outcome
from lexspark.config.scoring import ScoreSettings

SETTINGS = ScoreSettings


def main(settings: ScoreSettings) -> Outcome:
    from lexspark.lm.arpa_reader import read_arpa
    from lexspark.lm.score import score_file

    score = score_file(read_arpa(settings.lm), settings.text)
    return Outcome(
        score.figures(),
        f"Perplexity:               {score.perplexity:.3f}\n"
        f"Perplexity in vocabulary: {score.perplexity_in_vocabulary:.3f}\n"
        f"Out of vocabulary:        {score.oovs:,} of {score.words:,} words ({score.oov_rate:.2%})\n"
        f"Tokens:                   {score.tokens:,} (words and sentence ends)",
    )
