"""English, read the American way, with tokens as the CMU dictionary spells them."""

import re
from functools import lru_cache

from lexspark.corpus.text.english_names import CALIBRE, is_name
from lexspark.corpus.text.english_words import ADVERBS, MONTHS, PERIODS, SHORT_MONTHS, EnglishWords
from lexspark.corpus.text.language import Language, Rewrite, table, word_set
from lexspark.corpus.text.notations import Reader
from lexspark.corpus.text.numerals import last_word, next_word, spell, text_before

_MONTH_CUES = word_set(MONTHS).union(SHORT_MONTHS)
_COMPOUNDS = word_set("e-mail e-mails e-mailed x-ray x-rays t-shirt t-shirts u-turn wi-fi sci-fi")
_DIGIT_BY_DIGIT = table("911=nine one one, 401=four oh one, 501=five oh one")
_EMERGENCY = word_set("999 112 111 311 411 211 988")
_CALLING = word_set("call calls called calling dial dials dialed dialled dialing ring rang text")
_NUMBERED = word_set("war title part phase act article chapter section vatican bowl schedule")
_AIRCRAFT = word_set("""max jet jets jetliner jetliners aircraft plane planes airliner dreamliner
    fleet jumbo freighter freighters""")
_YEAR_CUES = word_set("in by since until till from of year the before after circa around through")
_DETERMINERS = word_set("a an the its his her their our your my this that another each every")
_PRICED = word_set("""bill bills fine fines fee fees loan loans deal budget plan package contract
    contracts check checks donation donations bond bonds minimum limit stimulus cap tax
    payment grant prize reward bonus settlement lawsuit investment program project contribution
    credit deficit surplus shortfall penalty bail bailout payments figure increase
    gift fund measure deduction deductible reduction threshold price level range haul boost
    proposal omnibus infrastructure coronavirus relief aid ad arms spending gap subsidy
    salary rebate voucher vouchers ticket tickets surcharge copay mark""")
_SAINTS = word_set("""Louis Paul Petersburg Peter John Johns Mary George James Patrick Joseph Lucia
    Lucie Thomas Francis Augustine Andrews Charles Cloud Croix Vincent Lawrence Jude Luke""")
_POWERS = {10**12: "trillion", 10**9: "billion", 10**6: "million", 1000: "thousand", 100: "hundred"}
_ZONES = word_set("GMT UTC BST CET EST EDT CST CDT MST MDT PST PDT ET gmt est edt local")
_TIME_CUES = word_set("at by until till from to around about before after since between and")
_QUOTE_MARKS = table("H=high, L=low, B=bid, A=asked, N=nominal")
_CONTRACT = re.compile(r"^ *[A-Z]{3}\d |\b(?:FOB|fob|CIF|cif) ")
_QUOTE_JOINT = re.compile(r"-|(?<=[a-z]{2})'(?=[A-Z])")
_MERIDIEM = r" ?(?:([ap])\.? ?m|([AP])\.?M)\b\.?"
_DAY_BEFORE = re.compile(r"([A-Z]\w+)\.? \d\d?(?:st|nd|rd|th)?([-–/]| (?:to|and|or|through) )$")
_NUMBERED_STREET = re.compile(r"(?:\d(?:st|nd|rd|th)|\b[A-Z]) $")
_ROAD_BEFORE = re.compile(r"(?:\d|\b(?:on|along|block of)) (?:[A-Z][a-z]+ ){1,3}$")
_STATE_BEFORE = re.compile(r"[a-z],? (?:[A-Z]\.?){2},? $")


@lru_cache(maxsize=1 << 14)
def _cardinal(number: int) -> str:
    """From parts that recur, because CLDR's rules are slow."""
    for size, name in _POWERS.items():
        if number >= size:
            count, rest = divmod(number, size)
            return f"{_cardinal(count)} {name}" + (f" {_cardinal(rest)}" if rest else "")
    return spell("en", number, "numbering")


class English(EnglishWords):
    def rewrites(self) -> list[Rewrite]:
        return [
            (r"St(?<!\wSt)\.", self._saint_or_street),
            (r"Dr(?<!\wDr)\.(?! [A-Z][a-z]{4})", self._doctor_or_drive),
            (r"\[(?:(?<=\w.)([a-z]{1,3})\]|([A-Za-z])\](?=[a-z]))", r"\1\2"),  # [T]he
            (rf"\.(?<= \.)(?={CALIBRE})", ""),
            (r"'(?<=\d{4}[-–]')(?=\d\d\b)", ""),  # 1918-'19
            (r"Est(?<!\wEst)\.?(?= (?:total|vol|sales))", "Estimated"),
            (r"No(?<=[a-z] No)(?= \d\d?\b(?![-%]))", "No."),
            (rf"-(?<=\d-)(?=(?:{'|'.join(SHORT_MONTHS).title()})[a-z]*\.? \d)", " to "),
        ]

    def split_word(self, word: str) -> list[str]:
        word = word.rstrip("'")
        return [word] if word.lower() in _COMPOUNDS else _QUOTE_JOINT.split(word)

    def initials(self, letters: str) -> str:
        dotted = len(letters) == 2 or letters == "A"  # the letter is not the article
        return ".".join(letters) + "." if dotted else letters

    def readings(self) -> list[tuple[str, Reader]]:
        months = "|".join(form for m in SHORT_MONTHS for form in (m.capitalize(), m.upper()))
        return [
            (r"(?:1[-. ])?\d{3}(?:[-.]|\) ?)\d{3}[-.]\d{4}\b|1-8\d\d(?=-)", self.one_by_one),
            (r"0\d{2,4} \d{3,4} ?\d{3,4}\b|\d{3}-(?!\d\d00)\d{4}\b", self.one_by_one),
            (r"(?:9/11|7/7)\b(?!/)|9-11\b(?![/-])|24[/-]7\b|50[-/]50\b|20/20\b", self._pair),
            (r"""([3-7])(?:' ?|-foot-| ?ft ?)(1[01]|\d)(?:"|''|in\b|(?![\w']))""", self._height),
            (r"(\d\d?):([0-5]\d):([0-5]\d)" + _MERIDIEM, self._time_with_seconds),
            (r"(?<=[A-Z]{3})\d(?=[ \n])", lambda m, _: self.integer(m[0])),  # APR8 is a contract
            (r"[1-9]\d\d(?=\([a-z]\))", self._name),
            (r"\d{5}(?<=Order \d{5})\b", self.one_by_one),
            (r"()(0\d):([0-5]\d)()(?= *\n|\Z)", self._clip_length),
            (r"(\d{1,6}(?:\.\d+)?)([HLBAN])\b", self._quote),
            *super().readings(),
            (rf"(\d\d?)(?:[:.]?([0-5]\d))??{_MERIDIEM}", self._time),
            (r"(\d\d?):([0-5]\d)(?!\d)()()", self._time),
            (r"(\d{1,9}|\d{1,3},\d{3})(?i:st|nd|rd|th)\b", self._ordinal),
            (r"(\d{1,4}|\d\d?,000)(?:'?s|(?<=\d\d0)'?S)\b", self._plural),
            (r"(1[89]\d\d|20\d\d)[-–/](\d\d)(?![\d/-]|[.,]\d)", self._years),
            (rf"(\d\d?)[ -]({months})\b(?:-(\d{{4}}|\d\d)\b)?(?!\.? ?\d\d?\b|-)", self._short_date),
            (r"7[0-8]7(?:-(\d{1,3})\b)?(?![\d%]|[.,]\d)", self._aircraft),
            (r"(\d{1,3}(?:\.\d+)?)([mMBkK])\b", self._scale_letter),
            (r"(\d{1,3}(?:\.\d+)?)[pP]\b", self._pence),
            (r"\d{3,}(?=L\b)", lambda m, _: self.integer(m[0])),  # a low price, not litres
            (r"(\d{1,3})'(?= [a-z])", self._feet),
            (r"(\d{1,3}(?:\.\d+)?)in\b", self._inches),
            (r"(49|76)ers\b", lambda m, _: self.integer(m[1]).removesuffix("e") + "ers"),
        ]

    def cardinal(self, number: int, noun: str = "") -> str:
        return _cardinal(number)

    def ordinal(self, number: int, feminine: bool = False) -> str:
        return spell("en", number, "ordinal")

    def year(self, number: int) -> str:
        if not 1100 <= number <= 2100 or 2000 <= number < 2010:
            return self.cardinal(number)
        return self._in_pairs(number)

    def date(self, day: int, month: str, year: int) -> str:
        return f"{month} {self.ordinal(day)} {self.year(year) if year else ''}"

    def fraction(self, top: int, bottom: int, before: str, noun: str) -> str:
        name = {2: "half", 4: "quarter"}.get(bottom) or self.ordinal(bottom).removeprefix("one ")
        if top > 1:
            return f"{self.cardinal(top)} {name}s"
        if last_word(before) in ("a", "an") or (bottom == 2 and noun in ("of", "a", "an", "the")):
            return name
        return f"a {name}" if bottom == 2 or (bottom, before) == (4, "and") else f"one {name}"

    def race_time(self, match: re.Match[str], before: str) -> str:
        first, *rest = (int(part) for part in match.groups()[:3] if part)
        words = [self.cardinal(first), *(self._two_digits(part) or "oh oh" for part in rest)]
        return " ".join(words) + (f" point {self.digits(match[4])}" if match[4] else "")

    def decimals(self, digits: str) -> str:
        return self.digits(digits)

    def per(self, noun: str) -> str:
        return "per" if noun not in PERIODS or noun == "second" else "an" if noun == "hour" else "a"

    def slash(self, left: str, right: str) -> str:
        if left.isdecimal() and right.isdecimal():
            return "" if len(left) == 2 and int(left) + int(right[:3]) == 100 else "slash"
        return "to"  # a bid and an offer: 1.8220/30

    def is_attributive(self, before: str, after: str) -> bool:
        word = after.partition(" ")[0]
        if not word or word in self.function_words or word in ADVERBS:
            return False
        *_, second_last, last = ["", "", *before.rstrip("$£€").lower().split()]
        if last in ("a", "an") or word in _PRICED:
            return True
        if not word.islower():
            return last in _DETERMINERS - {"that", "this", "each", "another"}
        if word.endswith(("ed", "ly")):
            return False
        if last in _DETERMINERS or last.endswith(("'s", "s'")):
            return True
        is_determined = second_last in _DETERMINERS or second_last.endswith("'s")
        return is_determined and last not in self.function_words and not last.endswith("s")

    def bare(self, digits: str, before: str, after: str) -> str:
        if len(digits) <= 2:
            return self._day(digits, before, after) or self.integer(digits)
        if len(digits) == 4 and "1900" <= digits < "2100":
            return self.year(int(digits))
        cue, noun = last_word(before), after.partition(" ")[0]
        is_clock = noun in _ZONES and (noun != "local" or after in ("local", "local time"))
        is_clock = is_clock or (digits[0] == "0" and cue in _TIME_CUES)
        if is_clock and len(digits) == 4 and digits < "2400" and digits[2] < "6":
            hour, minute = map(self._two_digits, divmod(int(digits), 100))
            return f"{hour or 'zero'} {minute or 'hundred'}"
        if len(digits) == 5 and _STATE_BEFORE.search(before) and not self.is_plural(noun):
            return self.digits(digits)  # a postal code
        if len(digits) > 4 or digits[0] == "0":
            return self.integer(digits)
        number = int(digits)
        counts = self.is_plural(noun) or noun == "people"
        if (
            digits not in _DIGIT_BY_DIGIT
            and number % 1000
            and is_name(digits, before, after, counts)
        ):
            return self._in_pairs(number)
        if len(digits) == 4:
            is_year = not counts or cue in _YEAR_CUES or number % 100 == 0
            if is_year and cue == "in" and 1010 <= number < 1100:
                return self._in_pairs(number)
            return self.year(number) if is_year else self.cardinal(number)
        if digits in _EMERGENCY and (cue in _CALLING or noun in _CALLING):
            return self.digits(digits)
        if digits in _DIGIT_BY_DIGIT and (noun in _CALLING or not self.is_plural(noun)):
            return self.cardinal(number) if noun == "people" else _DIGIT_BY_DIGIT[digits]
        return self.cardinal(number)

    def roman(self, number: int, suffix: str, before: str, after: str) -> str | None:
        name = before.rstrip(" ").rpartition(" ")[2]
        if suffix not in ("", "'s") or not (name[:1].isupper() and name.isalpha()):
            return None
        if name.lower() in _NUMBERED and (number > 1 or name == "War"):
            return self.cardinal(number) + suffix
        return (
            None
            if number in (1, 5, 10, 11) or name.isupper()
            else f"the {self.ordinal(number)}{suffix}"
        )

    def _saint_or_street(self, match: re.Match[str]) -> str:
        start, name = match.start(), self.name_after(match)
        street = self.name_before(match) or _NUMBERED_STREET.search(match.string, start - 4, start)
        if name and (not street or (name in _SAINTS and street not in ("Wall", "Main"))):
            return "Saint"
        if not street and match.string[match.end() : match.end() + 1].isupper():
            return "Saint "
        return "Street" if name or next_word(match).islower() else "Street."

    def _doctor_or_drive(self, match: re.Match[str]) -> str:
        is_drive = _ROAD_BEFORE.search(text_before(match.string, match.start()))
        is_glued = match.string[match.end() : match.end() + 1].isalpha()
        return "Drive." if is_drive and not (is_glued or self.name_after(match)) else match[0]

    def _day(self, digits: str, before: str, after: str) -> str:
        """One or two digits as part of a date; empty if they are none."""
        day = int(digits)
        if not 1 <= day <= 31:
            return ""
        if day < 10 and len(digits) == 2 and before.endswith("'"):
            return self._two_digits(day)  # in '08
        cue, noun = before.rstrip(". ").rpartition(" ")[2].lstrip("("), after.partition(" ")[0]
        month = re.split("[-/]", cue)[-1]
        is_verb = month in ("may", "march", "mar") and self.is_content_word(noun)
        if month.lower() in _MONTH_CUES and not is_verb:
            return self.ordinal(day)
        if noun[:1].isupper() and noun.lower() in self.months:
            return self._day_of(day, before)
        if cue in ("to", "and", "or", "through") or cue.endswith(("-", "–", "/")):
            first = _DAY_BEFORE.search(before)
            is_count = first and len(first[2]) > 1 and self.is_content_word(noun)
            if first and first[1].lower() in _MONTH_CUES and not is_count:
                return self.ordinal(day)
        return ""

    def _day_of(self, day: int, before: str) -> str:
        cue = last_word(before)
        is_determined = cue in _DETERMINERS or cue.endswith("'s")
        return f"{'' if is_determined else 'the '}{self.ordinal(day)} of"

    def _name(self, match: re.Match[str], before: str) -> str:
        return self._in_pairs(int(match[0]))

    def _short_date(self, match: re.Match[str], before: str) -> str | None:
        is_name = match[2] in ("Jan", "Mar", "Jun") and self.name_after(match)
        if not 1 <= int(match[1]) <= 31 or is_name or (match[2].lower() == "may" and not match[3]):
            return None
        year = self.bare(match[3], "'", "") if match[3] else ""
        return f"{self._day_of(int(match[1]), before)} {SHORT_MONTHS[match[2].lower()]} {year}"

    def _aircraft(self, match: re.Match[str], before: str) -> str | None:
        noun = next_word(match).lower()
        is_type = last_word(before) in ("a", "the") and not self.is_content_word(noun)
        if not (match[1] or is_type or noun in _AIRCRAFT or "boeing" in before.lower()):
            return None
        return f"{self._in_pairs(int(match[0][:3]))} {self.integer(match[1]) if match[1] else ''}"

    def _scale_letter(self, match: re.Match[str], before: str) -> str | None:
        """5m people and 50k, but not the 400m hurdles, 3M or 4K."""
        noun = next_word(match)
        counts = self.is_plural(noun) or noun in ("people", "children", "women", "men", "yen")
        is_scale = {
            "m": counts and noun not in ("hurdles", "finals", "heats", "races", "waves", "titles"),
            "M": match[1] != "3" or counts,
            "B": counts or "." in match[1],
            "k": match[1] != "401",
            "K": match[1] != "401" and (counts or match[1] not in ("2", "4", "5", "8", "10")),
        }[match[2]]
        if not is_scale or before[-1:].isalpha() or re.search("[A-Z]-$", before):
            return None
        return f"{self.amount_at(match[1], 0, '', '')[0]} {self.money_scales[match[2]]}"

    def _pence(self, match: re.Match[str], before: str) -> str | None:
        if match[1] in ("480", "720") or re.search("[A-Za-z]-?$", before):  # a screen, a model
            return None
        return f"{self.amount_at(match[1], 0, '', '')[0]} {'penny' if match[1] == '1' else 'pence'}"

    def _feet(self, match: re.Match[str], before: str) -> str | None:
        line = text_before(match.string, match.start(), 200)
        closes_quote = re.search(r"(?<!\w)'", line)
        return None if closes_quote else self.counted(match[1], "ft")

    def _inches(self, match: re.Match[str], before: str) -> str:
        one = match[1] == "1" or last_word(before) in ("a", "an")
        return f"{self.amount_at(match[1], 0, '', '')[0]} {'inch' if one else 'inches'}"

    def _clip_length(self, match: re.Match[str], before: str) -> str | None:
        """What closes a video's caption is its length."""
        words = before.split()
        is_caption = len(words) > 3 and not any(map(str.isdecimal, words[-1][:2]))
        is_clock = last_word(before) in _TIME_CUES or before.endswith((", ", ": ", "-"))
        return self._duration(match, before) if is_caption and not is_clock else None

    def _quote(self, match: re.Match[str], before: str) -> str | None:
        """A market price with its mark: JUL7 5505L 5515H."""
        line = text_before(match.string, match.start(), 80)
        if not _CONTRACT.search(line):
            return None
        return f"{self.amount_at(match[1], 0, '', '')[0]} {_QUOTE_MARKS[match[2]]}"

    def _height(self, match: re.Match[str], before: str) -> str:
        return f"{self.integer(match[1])} foot {self.integer(match[2])}"

    def _in_pairs(self, number: int) -> str:
        hundreds, rest = divmod(number, 100)
        return f"{self.cardinal(hundreds)} {self._two_digits(rest) or 'hundred'}"

    def _two_digits(self, number: int) -> str:
        return ("oh " * (number < 10) + self.cardinal(number)) if number else ""

    def _pair(self, match: re.Match[str], before: str) -> str | None:
        if match[0] == "9-11" and (
            last_word(before) in (*_MONTH_CUES, "ages") or "." in before[-2:]
        ):
            return None
        return " ".join(map(self.integer, re.split("[-/]", match[0])))

    def _time(self, match: re.Match[str], before: str) -> str:
        hour, half = int(match[1]), (match[3] or match[4] or "").lower()
        exact = "" if half else "o'clock" if 1 <= hour <= 12 else "hundred"
        minutes = self._two_digits(int(match[2] or 0)) or exact
        return f"{self.cardinal(hour)} {minutes} {half and half + '.m.'}"

    def _time_with_seconds(self, match: re.Match[str], before: str) -> str:
        minutes = self._two_digits(int(match[2])) or "o'clock"
        seconds = f"and {self.counted(match[3], 's')}" if int(match[3]) else ""
        half = (match[4] or match[5]).lower()
        return f"{self.cardinal(int(match[1]))} {minutes} {seconds} {half}.m."

    def _ordinal(self, match: re.Match[str], before: str) -> str:
        return self.ordinal(int(match[1].replace(",", "")))

    def _plural(self, match: re.Match[str], before: str) -> str:
        number = int(match[1].replace(",", ""))
        words = self._in_pairs(number) if 100 < number < 1000 else self.year(number)
        if number in (100, 1000) and "'" not in match[0]:
            words = words.removeprefix("one ")
        is_named = re.search("[A-Z]-?$", before) or last_word(before) in _NUMBERED
        if "'" in match[0] and (is_named or not match[1].endswith("0")):
            return words + "'s"
        return words[:-1] + "ies" if words.endswith("y") else words + "e" * (words[-1] == "x") + "s"

    def _years(self, match: re.Match[str], before: str) -> str:
        last = self._two_digits(int(match[2])) or self.year(int(match[1][:2]) * 100 + 100)
        return f"{self.year(int(match[1]))} to {last}"


def language(code: str) -> Language:
    return English()
