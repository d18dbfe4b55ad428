"""Python values as the command's JSON data, and back."""

import json
import math
import numbers
from collections.abc import Mapping, Sequence
from collections.abc import Set as AnySet
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, TypeAlias

Json: TypeAlias = Any
"""What `json.loads` gives."""

Value: TypeAlias = Any
"""What comes back: an int, float, str, list, frozenset, `AllBut`, `Term` or `Variable`. The query decides which."""


@dataclass(frozen=True)
class Variable:
    """An unbound variable."""

    name: str


@dataclass(frozen=True)
class AllBut:
    """The set of everything but these elements."""

    elements: frozenset[Value]


@dataclass(frozen=True, init=False, repr=False)
class Term:
    """A compound term: `Term("-", "ann", 3)` is `ann-3`."""

    functor: str
    arguments: tuple[Value, ...]

    def __init__(self, functor: str, *arguments: "Data") -> None:
        object.__setattr__(self, "functor", functor)
        object.__setattr__(self, "arguments", tuple(map(_hashable, arguments)))

    def __repr__(self) -> str:
        return f"Term({', '.join(map(repr, (self.functor, *self.arguments)))})"


Data: TypeAlias = "int | float | str | Term | Variable | AllBut | Sequence[Data] | AnySet[Data] | Mapping[Any, Data]"
"""What can go in."""


def _hashable(value: Value) -> Value:
    if isinstance(value, (list, tuple)):
        return tuple(map(_hashable, value))
    if isinstance(value, dict):
        return frozenset(Term("-", *pair) for pair in value.items())
    return frozenset(value) if isinstance(value, set) else value


# Python refuses to write or read integers of some thousand digits, except through `Decimal`.
_LONG_BITS = 2000


def encoded(value: Data) -> Json:
    """The JSON data of a value. It is a `TypeError` if Prolog has no such term."""
    if isinstance(value, str):
        return value
    if isinstance(value, int):
        return value if value.bit_length() < _LONG_BITS else {"integer": f"{Decimal(value):f}"}
    if isinstance(value, float):
        if not math.isfinite(value):
            raise ValueError(f"{value} cannot be passed to Prolog")
        return value
    if isinstance(value, (list, tuple, range)):
        return [encoded(item) for item in value]
    if isinstance(value, Term):
        return {"functor": value.functor, "arguments": [encoded(item) for item in value.arguments]}
    if isinstance(value, AnySet):
        return {"set": [encoded(item) for item in value]}
    if isinstance(value, Mapping):
        return {"set": [encoded(Term("-", *pair)) for pair in value.items()]}
    if isinstance(value, AllBut):
        return {"all_but": [encoded(item) for item in value.elements]}
    if isinstance(value, Variable):
        return {"variable": value.name}
    return _encoded_other(value)


def _encoded_other(value: object) -> Json:
    """NumPy's integers are no `int`s."""
    if isinstance(value, numbers.Integral):
        return encoded(int(value))
    if isinstance(value, Sequence) and not isinstance(value, (bytes, bytearray, memoryview)):
        return encoded(list(value))
    raise TypeError(f"a value of type {type(value).__name__} cannot be passed to Prolog")


def decoded(data: Json) -> Value:
    """The value of some JSON data. Inside a set or a `Term`, a list is a tuple."""
    if type(data) is list:
        return [decoded(item) for item in data]
    if type(data) is not dict:
        return data
    if "functor" in data:
        return Term(data["functor"], *map(decoded, data["arguments"]))
    if "set" in data:
        return frozenset(_hashable(decoded(item)) for item in data["set"])
    if "all_but" in data:
        return AllBut(decoded({"set": data["all_but"]}))
    return Variable(data["variable"])


_read = json.JSONDecoder().raw_decode
_read_long = json.JSONDecoder(parse_int=lambda digits: int(Decimal(digits))).raw_decode


def parsed(line: bytes) -> Json:
    """A line of JSON, with integers of any size."""
    return (_read if len(line) < _LONG_BITS // 4 else _read_carefully)(line.decode())[0]


def _read_carefully(text: str) -> tuple[Json, int]:
    try:
        return _read(text)
    except ValueError:
        return _read_long(text)
