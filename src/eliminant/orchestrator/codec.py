"""JSON for task arguments and results. It keeps tuples, exponent vectors, rationals and integers of any size."""

import json
from dataclasses import fields, is_dataclass
from typing import Any

from flint import fmpq, fmpz

from eliminant.algebra.ideal import Ideal

_SMALL = 2**63


def _encode(value: Any) -> Any:
    kind = type(value)
    if kind is int:
        return value if -_SMALL < value < _SMALL else {"int": hex(value)}
    if kind in (str, bool, float) or value is None:
        return value
    if kind is list:
        return [_encode(item) for item in value]
    if kind is tuple:
        return {"tuple": [_encode(item) for item in value]}
    if kind is dict:
        if type(next(iter(value), None)) is tuple:
            if all(type(item) is int for item in value.values()):
                return {"exponents": list(value), "integers": " ".join(map(hex, value.values()))}
            return {"exponents": list(value), "values": [_encode(item) for item in value.values()]}
        return {"items": [[key, _encode(item)] for key, item in value.items()]}
    if kind is fmpq:
        return {"rational": [hex(int(value.p)), hex(int(value.q))]}
    if kind is fmpz:
        return _encode(int(value))
    # The last two occur in keys only, which are never decoded.
    if kind is Ideal:
        return {"ideal": value.digest}
    if is_dataclass(value):
        # Leaving out the defaults lets a later release add a field without changing existing keys.
        items = ((field, getattr(value, field.name)) for field in fields(value))
        return {field.name: _encode(item) for field, item in items if item != field.default}
    raise TypeError(f"cannot store a {kind.__name__}")


def _decode(data: dict[str, Any]) -> Any:
    if "exponents" in data:
        values = data["values"] if "values" in data else [int(word, 16) for word in data["integers"].split()]
        return dict(zip(map(tuple, data["exponents"]), values))
    if "items" in data:
        return dict(data["items"])
    if "tuple" in data:
        return tuple(data["tuple"])
    if "int" in data:
        return int(data["int"], 16)
    return fmpq(*(int(part, 16) for part in data["rational"]))


_ENCODER = json.JSONEncoder(separators=(",", ":"), check_circular=False)
_DECODER = json.JSONDecoder(object_hook=_decode)


def dumps(value: Any) -> bytes:
    return _ENCODER.encode(_encode(value)).encode()


def loads(data: bytes) -> Any:
    return _DECODER.decode(data.decode())
