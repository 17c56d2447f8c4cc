"""What record.py stored of each release. Those folders are never edited."""

import json
from pathlib import Path

import pytest

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/api.json"))


def each(table):
    """Runs a test with `release`, `name` and `then` for each row of a table in each release."""
    cases = [
        pytest.param(release, name, then, id=f"{release.name} {name}")
        for release in RELEASES
        for name, then in json.loads((release / f"{table}.json").read_text()).items()
    ]
    assert cases, f"No release has recorded its {table}."
    return pytest.mark.parametrize(("release", "name", "then"), cases)


def without_additions(now, then):
    """`now`, less the keys that `then` lacks at any depth: a later release may add some."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: without_additions(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(without_additions, now, then))
    return now
