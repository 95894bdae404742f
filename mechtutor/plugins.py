"""Finding what installed packages add: topics and group solvers."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Any

from .model.errors import PluginWarning


@dataclass(frozen=True, kw_only=True)
class Topic:
    """What a package registers under ``mechtutor.topics``: a title and up to three folders.

    `lessons` holds MyST notebooks named ``NN-name.md``; `assignments` holds one folder for each
    assignment; `machines` holds mechanism files, in subfolders if you like.
    """

    title: str
    lessons: Path | None = None
    assignments: Path | None = None
    machines: Path | None = None

    def __post_init__(self) -> None:
        for part in ("lessons", "assignments", "machines"):
            if (folder := getattr(self, part)) is not None:
                if not Path(folder).is_dir():
                    raise ValueError(f"its {part} folder {folder} does not exist")
                object.__setattr__(self, part, Path(folder))


def skip(plugin: str, reason: object) -> None:
    """Tell the user that a plugin, or a part of one, is left out."""
    warnings.warn(f'Skipped the plugin "{plugin}": {reason}', PluginWarning, stacklevel=2)


def _load(group: str, is_valid: Callable[[Any], bool], expected: str) -> dict[str, Any]:
    found = {}
    # The built-in course goes first, so that no other package can take over its names.
    for point in sorted(
        entry_points(group=group), key=lambda p: (not p.value.startswith("mechtutor."), p.name)
    ):
        try:
            plugin = point.load()
        except (Exception, SystemExit) as error:
            skip(point.name, f"{point.value} failed to load ({type(error).__name__}: {error})")
            continue
        if is_valid(plugin):
            found[point.name] = plugin
        else:
            skip(point.name, f"{point.value} is not {expected}")
    return found


@cache
def topics() -> dict[str, Topic]:
    """Return the installed topics by entry point name, the built-in course first."""
    return _load("mechtutor.topics", lambda p: isinstance(p, Topic), "a mechtutor.Topic")


@cache
def group_solvers() -> dict[str, Any]:
    """Return the installed group solvers by entry point name."""
    return _load(
        "mechtutor.group_solvers",
        lambda p: all(callable(getattr(p, method, None)) for method in ("accepts", "locate")),
        "an object with the methods accepts and locate",
    )
