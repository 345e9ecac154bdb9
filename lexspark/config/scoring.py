"""Settings of the commands that examine a finished model."""

from dataclasses import dataclass

from lexspark.config.base import Settings, option


@dataclass(frozen=True, kw_only=True)
class ModelFileSettings(Settings):
    lm: str = option(positional=True, metavar="LM", help="an ARPA file, plain or compressed")


@dataclass(frozen=True, kw_only=True)
class ScoreSettings(ModelFileSettings):
    text: str = option(metavar="F", help="tokenised text, a sentence a line; - for standard input")
    strings: str | None = option(
        None,
        metavar="F",
        help="join the strings of this file or release; figures stay per word",
    )


@dataclass(frozen=True, kw_only=True)
class CheckSettings(ModelFileSettings):
    lexicon: str | None = option(None, metavar="F", help="a dictionary that must cover the model")
