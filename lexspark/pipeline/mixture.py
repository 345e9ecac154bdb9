"""A day's model: the base, mixed with small models of recent and in-domain text.

Weights are tuned on text that no component has seen. With transcripts, that is their last three
weeks. Otherwise it is the newest news, and the recent components are estimated twice: as they
stood before it, for tuning, and then with it.
"""

import datetime
from dataclasses import dataclass
from typing import Any

from lexspark.config.daily import MixtureSettings
from lexspark.config.model import ModelSettings
from lexspark.lm.corpus import encode_lines
from lexspark.lm.estimate import Estimate, estimate
from lexspark.lm.mix import mix
from lexspark.lm.model import Model
from lexspark.lm.prune import prune
from lexspark.lm.tune import tune
from lexspark.lm.vocabulary import Vocabulary
from lexspark.pipeline.base import Base
from lexspark.pipeline.texts import Span, Texts
from lexspark.store.cluster import Cluster

DAY = datetime.timedelta(days=1)
TRANSCRIPT_DAYS = 21
_LEAST_TUNING_WORDS, _MOST_TUNING_WORDS, _MOST_TUNING_DAYS = 5_000, 200_000, 7
# For a component that had no text yet when the weights were tuned.
_UNTUNED_WEIGHT = 0.1
# One odd day must not switch a component off: some words have no other source.
_LEAST_WEIGHT = 0.005


@dataclass(frozen=True)
class Mixture:
    model: Model
    figures: dict[str, Any]


def tuning_span(texts: Texts, day: datetime.date, seen_until: datetime.date) -> Span | None:
    """The text to tune on, all of it after `seen_until`. Some text must precede it."""
    every_day = list(texts.days(Span(datetime.date.min, day, transcripts=None)))
    earliest = seen_until + DAY
    if seen_until == datetime.date.min:
        earliest = min(every_day, default=day) + DAY
    spoken = list(texts.days(Span(datetime.date.min, day, transcripts=True)))
    if fresh := [
        each for each in spoken if each >= max(earliest, day - (TRANSCRIPT_DAYS - 1) * DAY)
    ]:
        # With no older transcripts, the older half of these trains the in-domain component.
        return Span(fresh[len(fresh) // 2 if fresh == spoken else 0], day, transcripts=True)
    wanted = min(_LEAST_TUNING_WORDS, texts.words(Span(datetime.date.min, day)) // 10)
    news = texts.days(Span(earliest, day))
    chosen: list[datetime.date] = []
    while news and len(chosen) < _MOST_TUNING_DAYS and (wanted > 0 or not chosen):
        newest, words = news.popitem()
        chosen.append(newest)
        wanted -= words
    return Span(chosen[-1], day) if chosen else None


def component_spans(
    texts: Texts,
    settings: MixtureSettings,
    base_end: datetime.date,
    news_until: datetime.date,
    transcripts_until: datetime.date,
) -> dict[str, Span]:
    """Scales count back from the newest day that has news, so a gap leaves none empty."""
    spans = {"transcripts": Span(datetime.date.min, transcripts_until, transcripts=True)}
    if days := list(texts.days(Span(datetime.date.min, news_until))):
        newest = days[-1]
        if settings.since_base:
            spans["since base"] = Span(base_end + DAY, newest)
        for scale in sorted(set(settings.scales), reverse=True):
            first = datetime.date.fromordinal(max(newest.toordinal() - scale + 1, 1))
            spans[f"last {scale} days" if scale > 1 else "last day"] = Span(first, newest)
    return {name: span for name, span in spans.items() if texts.words(span)}


def build_mixture(
    cluster: Cluster,
    texts: Texts,
    base: Base,
    vocabulary: Vocabulary,
    day: datetime.date,
    tuning: Span | None,
    settings: MixtureSettings,
) -> Mixture:
    recipe = ModelSettings(
        order=min(settings.recent_order, settings.order), smoothing=settings.smoothing
    )
    made: dict[Span, Estimate] = {}

    def component(span: Span) -> Model:
        if span not in made:
            runner = cluster.runner_for(texts.words(span))
            made[span] = estimate(runner, texts.corpus(runner, span), recipe, vocabulary)
        return made[span].model

    spans = component_spans(texts, settings, base.end, day, day)
    tuned: dict[str, float] = {}
    if tuning:
        before = tuning.first - DAY
        earlier = component_spans(
            texts, settings, base.end, day if tuning.transcripts else before, before
        )
        lines = texts.sample(tuning, _MOST_TUNING_WORDS)
        text = encode_lines(texts.rewrite(lines) if texts.rewrite else lines)
        models = [base.model, *map(component, earlier.values())]
        tuned = dict(zip(["base", *earlier], tune(models, text, vocabulary).tolist(), strict=True))
        if "since base" not in earlier and any(
            span.first <= tuning.first for name, span in spans.items() if name.startswith("last")
        ):
            spans.pop("since base", None)  # a time scale covers all of it
    weights = {"base": tuned.get("base", 1.0)} | {
        name: tuned.get(name, _UNTUNED_WEIGHT) for name in spans
    }
    weights = {name: max(weight, _LEAST_WEIGHT) for name, weight in weights.items()}

    mixed = mix([base.model, *map(component, spans.values())], list(weights.values()), vocabulary)
    model = prune(mixed, size=max(settings.size, len(vocabulary))) if settings.size else mixed
    details = {"base": base.figures} | {
        name: made[span].figures() | _dates(texts, span) for name, span in spans.items()
    }
    for each in made.values():
        each.model.discard()
    if model is not mixed:
        mixed.discard()
    figures = {
        "components": [
            {"name": name, "weight": weight / sum(weights.values()), "tuned": name in tuned}
            | details[name]
            for name, weight in weights.items()
        ],
        "tuning": tuning
        and _dates(texts, tuning)
        | {"transcripts": tuning.transcripts, "words": texts.words(tuning)},
        "ngrams_before_pruning": mixed.sizes,
    }
    return Mixture(model, figures)


def _dates(texts: Texts, span: Span) -> dict[str, Any]:
    days = list(texts.days(span))
    return {"from": str(days[0]), "to": str(days[-1])}
