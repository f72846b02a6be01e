"""A program written against a release keeps working: see docs/architecture.md."""

import json
from pathlib import Path

import pytest
from surface import public_surface

RELEASES = sorted(Path(__file__).parent.glob("surface-*.json"))


def breaks(released, today, path=()):
    """What was taken away or changed, and what is newly required."""
    if not isinstance(released, dict):
        is_loosened = path[-1] == "required" and not today
        is_placed = path[-1] == "position" and released is None
        return [] if released == today or is_loosened or is_placed else [path]
    found = [(*path, name) for name in released if name not in today]
    for name, value in today.items():
        if name in released:
            found += breaks(released[name], value, (*path, name))
        elif isinstance(value, dict) and value.get("required") is True:
            found.append((*path, name))
    return found


@pytest.mark.parametrize("release", RELEASES, ids=lambda file: file.stem)
def test_all_that_was_released_is_still_there(release):
    assert breaks(json.loads(release.read_text("utf-8")), public_surface()) == []


@pytest.mark.parametrize(
    ("today", "broken"),
    [
        ({"a": {"required": False, "position": 0}, "b": {"required": False}}, []),
        ({}, [("a",)]),
        ({"a": {"required": True, "position": 1}}, [("a", "position")]),
        ({"a": {"required": True, "position": 0}, "b": {"required": True}}, [("b",)]),
    ],
)
def test_a_break_is_told_from_an_addition(today, broken):
    assert breaks({"a": {"required": True, "position": 0}}, today) == broken
