"""Long arrays as JSON and CSV, a piece at a time and with every digit.

Python takes most of a microsecond to write one float. orjson reads an array's memory and is some
forty times as fast, which matters when there are a hundred million.
"""

import json
from collections.abc import Iterator, Mapping
from itertools import groupby
from typing import Any

import numpy as np
from pydantic import TypeAdapter

from .display import csv_text

#: The numbers in one piece of text.
PIECE = 20_000


def _listed(array: np.ndarray) -> bytes:
    """An array as JSON. What is not finite is null."""
    try:
        import orjson
    except ImportError:  # The live edition does without it.
        return TypeAdapter(Any).dump_json(array.tolist())
    return orjson.dumps(np.ascontiguousarray(array), option=orjson.OPT_SERIALIZE_NUMPY)


def _numbers(array: np.ndarray) -> str:
    """The same with no brackets. A fixed point's column is one number, which is written once."""
    if array[0] == array[-1] and (array == array[0]).all():
        one = _listed(array[:1])[1:-1].decode()
        return f"{one}," * (len(array) - 1) + one
    return str(memoryview(_listed(array))[1:-1], "ascii")


def json_pieces(value: object) -> Iterator[str]:
    """Write strict JSON. An array is a list, NaN is null, and a function is called for its value.

    >>> "".join(json_pieces({"x": np.array([0.1, np.nan]), "y": lambda: (1, "a")}))
    '{"x": [0.1,null], "y": [1, "a"]}'
    >>> "".join(json_pieces([np.full(3, 0.5), np.full(2, np.inf), np.array([1, -np.inf])]))
    '[[0.5,0.5,0.5], [null,null], [1.0,null]]'
    """
    if callable(value):
        value = value()
    if isinstance(value, np.ndarray) and value.ndim == 1 and value.dtype in (float, int, bool):
        yield "["
        for start in range(0, len(value), PIECE):
            yield "," * bool(start) + _numbers(value[start : start + PIECE])
        yield "]"
    elif isinstance(value, Mapping):
        yield "{"
        for i, (key, item) in enumerate(value.items()):
            name = key if isinstance(key, str) else json.dumps(key)
            yield f"{', ' * bool(i)}{json.dumps(name)}: "
            yield from json_pieces(item)
        yield "}"
    elif isinstance(value, list | tuple) or (isinstance(value, np.ndarray) and value.ndim):
        yield "["
        for i, item in enumerate(value):
            yield ", " * bool(i)
            yield from json_pieces(item)
        yield "]"
    else:
        plain = value.tolist() if isinstance(value, np.generic | np.ndarray) else value
        yield "null" if isinstance(plain, float) and not np.isfinite(plain) else json.dumps(plain)


def csv_pieces(columns: Mapping[str, np.ndarray], *, header: bool = True) -> Iterator[str]:
    r"""Write `columns` of numbers as CSV, under a `header` of their names. NaN is an empty field.

    >>> "".join(csv_pieces({"n": np.arange(2), "x": np.array([0.1, np.nan])}))
    'n,x\n0,0.1\n1,\n'
    """
    if header:
        yield csv_text(list(columns), [])
    # Neighbouring columns of one type are written as one table, so that whole numbers stay whole.
    runs = [list(run) for _, run in groupby(map(np.asarray, columns.values()), lambda c: c.dtype)]
    rows = max(1, PIECE // len(columns))
    gathered = rows * -(-500 // rows)  # Thousands of columns are slow to gather a row at a time.
    for start in range(0, len(runs[0][0]), gathered):
        tables = [np.array([c[start : start + gathered] for c in run]).T for run in runs]
        for row in range(0, len(tables[0]), rows):
            yield _lines([table[row : row + rows] for table in tables]).decode() + "\n"


def _lines(tables: list[np.ndarray]) -> bytes:
    """The rows of some tables, side by side."""
    *before, table = tables
    text = _listed(table)[2:-2]
    if not np.isfinite(table).all():
        text = text.replace(b"null", b"")
    if not before:
        return text.replace(b"],[", b"\n")
    # One letter is found many times as fast as three, and the comma that is left is wanted.
    with_gaps = b"%b," + text.replace(b"[", b"").replace(b"]", b"\n%b")
    return with_gaps % tuple(_lines(before).split(b"\n"))
