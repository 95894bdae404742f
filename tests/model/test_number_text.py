"""Numbers written in pieces come back whole through Python's own readers."""

import csv
import json
import sys

import numpy as np
import pytest

from mechtutor.model import number_text


@pytest.fixture(params=["orjson", "without"])
def columns(request, monkeypatch):
    if request.param == "without":
        monkeypatch.setitem(sys.modules, "orjson", None)
    monkeypatch.setattr(number_text, "PIECE", 50)
    rng, count = np.random.default_rng(3), 1234
    wide = rng.normal(size=count) * 10.0 ** rng.integers(-300, 300, count)
    gaps = np.where(rng.random(count) < 0.02, np.nan, rng.normal(size=count))
    gaps[[0, -1]] = np.nan, -np.inf
    strided = (rng.normal(size=count) + 1j).real
    level = np.r_[2.5, np.zeros(48), np.full(count - 49, 2.5)]
    return {"gaps": gaps, "wide": wide, "n": np.arange(count), "%b": strided, "level": level}


def test_json(columns):
    read = json.loads("".join(number_text.json_pieces(columns)))
    for name, values in columns.items():
        assert read[name] == [x if np.isfinite(x) else None for x in values.tolist()]


@pytest.mark.parametrize("order", ["gaps wide n %b level", "n gaps", "wide n", "wide gaps"])
def test_csv(columns, order):
    chosen = {name: columns[name] for name in order.split()}
    header, *rows = csv.reader("".join(number_text.csv_pieces(chosen)).splitlines())
    assert header == list(chosen)
    for name, cells in zip(header, zip(*rows, strict=True), strict=True):
        number = int if name == "n" else float
        wanted = [x if np.isfinite(x) else None for x in chosen[name].tolist()]
        assert [number(cell) if cell else None for cell in cells] == wanted
