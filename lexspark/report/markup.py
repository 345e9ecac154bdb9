"""HTML and SVG elements. Whatever is not an element already is escaped."""

import html
import re
from collections.abc import Iterable

# Controls, marks that reverse text, and the stand-ins for a file name's undecodable bytes.
_UNPRINTABLE = re.compile("[\0-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_COMMAND = re.compile(r"`((?:lexspark|pip) [^`]*|[a-z-]+)`")


class Markup(str):
    """Text that is safe to put in a page as it is."""


def element(tag: str, /, *children: object, **attributes: object) -> Markup:
    """Children may be nested in lists, and None is left out. `class_` is the attribute `class`."""
    spelled = "".join(
        f' {name.rstrip("_").replace("_", "-")}="{_escape(value)}"'
        for name, value in attributes.items()
        if value is not None
    )
    end = "" if tag == "meta" else f"</{tag}>"
    return Markup(f"<{tag}{spelled}>{_join(children)}{end}")


def _join(content: object) -> str:
    if isinstance(content, Markup):
        return content
    if isinstance(content, Iterable) and not isinstance(content, str):
        return "".join(map(_join, content))
    return "" if content is None else _escape(content)


def _escape(value: object) -> str:
    text = f"{value:.1f}" if isinstance(value, float) else str(value)
    return html.escape(_UNPRINTABLE.sub("\ufffd", text))


def message(text: str) -> list[object]:
    """One of lexspark's own, in which backticks set commands off."""
    parts = _COMMAND.split(text)
    return [element("code", part) if place % 2 else part for place, part in enumerate(parts)]


def card(title: str, *content: object, wide: bool = False) -> Markup:
    return element("section", element("h2", title), content, class_="wide" if wide else None)


def note(*content: object) -> Markup:
    return element("p", content, class_="note")


def table(
    header: Iterable[str], rows: Iterable[Iterable[object]], numeric: Iterable[int] = ()
) -> Markup:
    """`numeric` names the columns that align to the right."""
    kinds = dict.fromkeys(numeric, "number")

    def row(tag: str, cells: Iterable[object]) -> Markup:
        return element("tr", (element(tag, c, class_=kinds.get(n)) for n, c in enumerate(cells)))

    body = element("table", row("th", header), (row("td", cells) for cells in rows))
    return element("div", body, class_="scroll")


def folded(summary: str, *content: object) -> Markup:
    return element("details", element("summary", summary), content)
