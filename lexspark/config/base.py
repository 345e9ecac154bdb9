"""How a setting is declared, converted and checked."""

import dataclasses
import datetime
import math
import os
import types
import typing
from collections.abc import Iterator, Mapping
from dataclasses import MISSING, dataclass
from functools import cache
from typing import Any, Literal

from lexspark.errors import InputError


def option(
    default: Any = MISSING,
    *,
    help: str,
    metavar: str | None = None,
    positional: bool = False,
    minimum: float | None = None,
    maximum: float | None = None,
) -> Any:
    """Declare a setting; with no default it is required.

    Its type is str, int, float, bool, date, a Literal, `X | None` or `tuple[X, ...]`.
    """
    details = {
        "help": help,
        "metavar": metavar,
        "positional": positional,
        "minimum": minimum,
        "maximum": maximum,
    }
    return dataclasses.field(default=default, metadata=details)


@dataclass(frozen=True)
class Option:
    """One setting of a settings class."""

    name: str
    kind: Any
    many: bool
    default: Any
    help: str
    metavar: str | None
    positional: bool
    minimum: float | None
    maximum: float | None

    @property
    def key(self) -> str:
        return self.name.rstrip("_")  # `from_` is the key `from`

    @property
    def flag(self) -> str:
        return "--" + self.key.replace("_", "-")

    @property
    def label(self) -> str:
        return (self.metavar or self.name.upper()) if self.positional else self.flag

    @property
    def choices(self) -> tuple[str, ...]:
        return typing.get_args(self.kind) if typing.get_origin(self.kind) is Literal else ()

    def convert(self, value: Any) -> Any:
        """The value in its declared type, from a flag's text, TOML or Python."""
        if value is None and self.default is None:
            return None
        if not self.many:
            return self._convert_one(value)
        if isinstance(value, Mapping):
            value = [f"{key}={item}" for key, item in _flatten(value)]
        items = list(value) if isinstance(value, list | tuple) else [value]
        if self.kind in (int, float) or self.choices:  # so that --prune=0,1,1 works
            items = [part for item in items for part in str(item).replace(",", " ").split()]
        if not items and self.default is MISSING:
            raise ValueError("needs at least one value")
        return tuple(map(self._convert_one, items))

    def _convert_one(self, value: Any) -> Any:
        if self.choices:
            if value not in self.choices:
                raise ValueError(f"must be one of {', '.join(self.choices)}, not {value!r}")
            return value
        convert, wanted = _CONVERTERS[self.kind]
        try:
            result = convert(value)
        except (ValueError, TypeError, KeyError):
            raise ValueError(f"must be {wanted}, not {value!r}") from None
        if self.minimum is not None and result < self.minimum:
            raise ValueError(f"must be at least {self.minimum}, not {value}")
        if self.maximum is not None and result > self.maximum:
            raise ValueError(f"must be at most {self.maximum}, not {value}")
        return result


def _flatten(table: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, Mapping):  # TOML nests a dotted key that has no quotes
            yield from _flatten(value, f"{prefix}{key}.")
        else:
            yield prefix + key, str(value).lower() if isinstance(value, bool) else str(value)


def _text(value: Any) -> str:
    text = os.fspath(value)
    if not isinstance(text, str) or not text:
        raise ValueError
    return text


def _finite(value: Any) -> float:
    if not math.isfinite(number := float(str(value))):
        raise ValueError
    return number


_TRUTHS = {"true": True, "yes": True, "false": False, "no": False}
_CONVERTERS: dict[type, tuple[typing.Callable[[Any], Any], str]] = {
    str: (_text, "text that is not empty"),
    int: (lambda value: int(str(value)), "a whole number"),
    float: (_finite, "a number"),
    bool: (lambda value: _TRUTHS[str(value).lower()], "true or false"),
    datetime.date: (lambda value: datetime.date.fromisoformat(str(value)), "a day, YYYY-MM-DD"),
}


@cache
def options_of(settings: type) -> dict[str, Option]:
    hints = typing.get_type_hints(settings)
    options = {}
    for field in dataclasses.fields(settings):
        kind = hints[field.name]
        if typing.get_origin(kind) in (types.UnionType, typing.Union):
            kind = typing.get_args(kind)[0]
        many = typing.get_origin(kind) is tuple
        kind = typing.get_args(kind)[0] if many else kind
        options[field.name] = Option(field.name, kind, many, field.default, **field.metadata)
    return options


def refuse(problems: list[str]) -> None:
    """Report every problem at once."""
    if len(problems) > 1:
        raise InputError("\n  - ".join(["these settings need changing:", *problems]))
    if problems:
        raise InputError(problems[0])


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Base of all settings classes, which are frozen, keyword-only dataclasses."""

    def __post_init__(self) -> None:
        problems = []
        for name, declared in options_of(typing.cast(type, type(self))).items():
            try:
                object.__setattr__(self, name, declared.convert(getattr(self, name)))
            except ValueError as error:
                problems.append(f"{declared.label} {error}.")
        refuse(problems or list(self.problems()))

    def problems(self) -> Iterator[str]:
        """Faults that types and bounds cannot express. An override also yields its super's."""
        yield from ()

    def values(self, part: type) -> dict[str, Any]:
        """The settings that come from one base class, by name."""
        return {name: getattr(self, name) for name in options_of(part)}


def out_of_order(
    first: datetime.date | None, last: datetime.date | None, flag: str
) -> Iterator[str]:
    """The problem, if --from is after the day that `flag` gives."""
    if first and last and first > last:
        yield f"--from {first} is after {flag} {last}."
