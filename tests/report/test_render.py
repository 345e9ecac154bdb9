import copy
import re
import subprocess
import sys
from html.parser import HTMLParser

import pytest
from hypothesis import given
from hypothesis import strategies as st

from lexspark.report import render
from lexspark.report.plots import round_ticks
from tests.report.manifests import manifest


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.parts, self.open = [], [], []
        self.feed(html)
        assert not self.open
        self.text = " ".join(" ".join(self.parts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))
        if tag != "meta":
            self.open.append(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag

    def handle_data(self, data):
        if self.open[-1:] != ["style"]:
            self.parts.append(data)

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]


def page(today=None, history=None):
    history = [manifest("2025-02-10", size=480)] if history is None else history
    return Page(render(today or manifest(), history))


def test_figures_stand_against_the_last_release():
    text = page().text
    assert "Perplexity, recent text 180.0 −10.0% from 200.0" in text
    assert "Perplexity, general text 210.0 +5.0% from 200.0" in text
    assert "New text unknown to the last release 3.60%" in text
    assert "1.50%" not in text  # held-out text has fed the vocabulary
    assert "N-grams 3,300 +20 from 3,280" in text
    assert "Articles 30 unchanged" in text
    assert "2 words added okafor valdane 1 word dropped yesteryear" in text
    assert "in/a.csv line 4 date it has no date" in text


def test_the_page_needs_no_network_and_no_script():
    html = render(manifest(), [manifest("2025-02-10")])
    assert not re.search(r"<script|<link|<img|href=|src=|url\(|@import|https?:", html)


def test_bars_and_points_are_drawn_to_scale():
    found = page()
    tokens = [float(bar["width"]) for bar in found.all("rect") if bar["class"] == "tokens"]
    assert tokens[0] / tokens[1] == pytest.approx(0.6 / 0.4, rel=0.01)
    first, second = found.all("rect")[:2]
    assert float(second["x"]) == pytest.approx(float(first["x"]) + float(first["width"]), abs=0.2)
    coverage = found.all("polyline")[-1]["points"].split()
    (x1, y1), (x2, y2), (x3, y3) = (map(float, point.split(",")) for point in coverage)
    assert x3 - x2 == pytest.approx(x2 - x1, abs=0.2)  # 10, 100, 1000
    assert y2 - y3 == pytest.approx(2 * (y1 - y2), abs=0.3)  # 25%, 50%, 100%


def test_a_remade_day_is_one_point_of_the_trend():
    text = page(history=[manifest("2025-02-10"), manifest(perplexity=999.0)]).text
    assert "Trend over 2 releases" in text
    assert "999" not in text


def test_a_first_release_with_little_text_says_so():
    today = manifest() | {"lexicon": None, "left_out": ["Tags are left out."]}
    today["gate"] |= {"recent": {"sentences": 0}, "general": {"sentences": 3}, "new_text": None}
    today["model"]["tuning"] = None
    text = page(today, []).text
    for said in ("first release", "Too little recent or general text", "Tags are left out."):
        assert said in text
    for absent in ("Trend", "Pronunciations", " from 2", "None"):
        assert absent not in text


def test_a_held_release_gives_its_reasons():
    today = manifest()
    today["gate"] |= {"passed": False, "reasons": ["the new text looks wrong"]}
    assert re.search("Held back .* LATEST is unchanged the new text looks wrong", page(today).text)
    assert "Held back" not in page().text


def test_any_part_may_be_missing():
    whole = manifest()
    groups = ("gate", "model", "profile", "vocabulary")
    paths = [(name,) for name in whole if name != "date"]
    paths += [(group, name) for group in groups for name in whole[group]]
    for *groups, name in paths:
        today = copy.deepcopy(whole)
        del (today[groups[0]] if groups else today)[name]
        for text in (page(today).text, page(history=[today | {"date": "2025-02-01"}]).text):
            assert "Release 2025-02-12" in text
            assert not re.search(r"\b(None|nan)\b", text)


def test_degenerate_figures_are_drawn_or_left_out():
    today = manifest(perplexity=float("inf"))
    today["profile"] = {
        "coverage": [[0, 0.0], [3, 1.0], [3, 1.0]],
        "locality": [{"band": "2-4", "words": 5, "shares": [0] * 7}],
        "classes": {"X": {"tokens": 1.0001, "types": 0}},
    }
    html = render(today, [manifest("2025-02-10")])
    assert not re.search(r"\b(inf|nan)\b|150%", html)
    assert "Class shares" in html


def with_text(text):
    today = manifest(lang=text, words=[text])
    today["settings"]["dictionary"] = text
    today["ingested"]["rejected_by_kind"] = {text: 3}
    today["ingested"]["reject_examples"] = [
        dict.fromkeys(("path", "place", "kind", "reason"), text)
    ]
    today["ingested"]["warnings"] = 12
    today["ingested"]["warning_examples"] = [dict.fromkeys(("path", "message"), text)]
    today["gate"]["reasons"] = today["left_out"] = today["lexicon"]["unpronounceable"] = [text]
    today["model"]["components"][1]["name"] = today["vocabulary"]["strategy"] = text
    today["profile"]["classes"] = {text: {"tokens": 1, "types": 1}}
    today["profile"]["locality"][0]["band"] = text
    return today


@pytest.mark.parametrize("text", ["<b>AT&T</b>", '" title="x', "</style></svg><!--", "東京&lt;"])
def test_users_text_stays_text(text):
    def shape(found):
        return [(tag, list(attributes)) for tag, attributes in found.tags]

    found = page(with_text(text))
    assert shape(found) == shape(page(with_text("plain")))
    assert f"1 word added {text}" in found.text
    assert f"12 warnings of a misread file File Warning {text} {text}" in found.text
    assert found.all("ul")[2]["lang"] == text


def test_a_file_name_that_is_not_utf8_can_be_written():
    assert "caf\ufffd.csv".encode() in render(with_text("caf\udce9.csv"), []).encode()


def test_a_long_list_says_how_much_of_it_is_shown():
    today = manifest(words=[f"w{number}" for number in range(200)])
    today["vocabulary"]["added"] = 1024
    assert "w23 Show 176 more w24" in page(today).text
    assert "w199 This page leaves out 824 more words." in page(today).text


@given(st.integers(0, 10**9), st.integers(0, 10**9), st.sampled_from([1, 1e-3, 1e-6]))
def test_a_few_ticks_enclose_the_values(low, extent, unit):
    low, high = low * unit, (low + extent) * unit
    ticks = round_ticks(low, high, high / 5000)
    assert 2 <= len(set(ticks)) == len(ticks) <= 7
    assert ticks[0] <= low + 1e-6 * high
    assert ticks[-1] >= high * (1 - 1e-6)


def test_the_report_imports_nothing_heavy():
    code = "import sys, lexspark.report; print({'numpy', 'pyarrow', 'pyspark'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


def test_a_command_is_set_as_code_and_stays_text():
    today = manifest() | {"left_out": ["No tags. `lexspark tag <b>` supplies them, not `A B`."]}
    assert "No tags. <code>lexspark tag &lt;b&gt;</code> supplies them, not `A B`." in render(
        today, []
    )


def test_a_card_with_nothing_to_list_is_left_out():
    today = manifest()
    today["ingested"] |= {"rejected": 0, "warnings": 0}
    text = page(today, history=[]).text
    assert "0 rejected" in text and "Rejects" not in text and "Words added" not in text
