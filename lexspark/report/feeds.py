"""The cards on what the feeds sent lately."""

import itertools
from collections.abc import Sequence

from lexspark.report.figures import Manifest, find, whole
from lexspark.report.markup import Markup, card, element, folded, note, table
from lexspark.wording import counted

_SOURCES_IN_VIEW = 15


def is_quiet(articles: Sequence[int]) -> bool:
    """Whether a source that sent on three days or more is now silent for longer than it was."""
    sent = [day for day, number in enumerate(articles) if number]
    gaps = [after - before - 1 for before, after in itertools.pairwise(sent)]
    return len(sent) >= 3 and len(articles) - 1 - sent[-1] > max(gaps)


def sources(manifest: Manifest) -> Markup | None:
    days, found = find(manifest, "feeds.days"), find(manifest, "feeds.articles")
    if not found:
        return None
    names = sorted(found, key=lambda name: (not is_quiet(found[name]), -sum(found[name]), name))
    header = ["Source", f"{days[0]} to {days[-1]}", "Articles", "Last day"]
    rows = [_source(name, days, found[name]) for name in names]
    rest = rows[_SOURCES_IN_VIEW:]
    return card(
        "Articles by source and day",
        table(header, rows[:_SOURCES_IN_VIEW], numeric=(2, 3)),
        folded(f"{len(rest):,} more", table(header, rest, numeric=(2, 3))) if rest else None,
        note("A quiet source has been silent for longer than at any other time in these days.")
        if is_quiet(found[names[0]])
        else None,
        wide=True,
    )


def _source(name: str, days: Sequence[str], articles: Sequence[int]) -> list[object]:
    cells = [
        element(
            "i",
            title=f"{day}: {counted(number, 'article')}",
            style=f"--share:{25 + 75 * number // max(articles)}%" if number else None,
        )
        for day, number in zip(days, articles, strict=True)
    ]
    last = max(day for day, number in zip(days, articles, strict=True) if number)
    label = [name, element("b", " quiet", class_="bad") if is_quiet(articles) else None]
    return [label, element("div", cells, class_="days"), whole(sum(articles)), last]


def repeated(manifest: Manifest) -> Markup | None:
    found = find(manifest, "feeds.repeated")
    if not found:
        return None
    lang = find(manifest, "text.lang")
    rows = [
        [element("span", each["sentence"], lang=lang), each["source"], whole(each["copies"])]
        for each in found
    ]
    return card(
        "Most repeated sentences",
        table(["Sentence", "Source", "Copies left out"], rows, numeric=[2]),
        note(f"Boilerplate of the last {len(manifest['feeds']['days'])} days."),
        wide=True,
    )
