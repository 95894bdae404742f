"""The result of grading a submission, kept as results/ASSIGNMENT/STUDENT.json in the course."""

import json
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any

from mechtutor.model.errors import MechtutorError

FORMAT = 1
GRADED, REPAIRED, NEEDS_ATTENTION = "graded", "repaired", "needs-attention"


@dataclass(kw_only=True)
class Mark:
    """One question's result. `points` is None until a person has marked a written answer."""

    title: str
    points: float | None
    max: float
    status: str
    value: str = ""
    mistakes: list[str] = field(default_factory=list)
    message: str = ""
    grade_id: str = ""


@dataclass(kw_only=True)
class Result:
    """One submission's result. `score` is None where there is none."""

    student: str
    assignment: str
    score: float | None
    max: float
    status: str
    notes: list[str] = field(default_factory=list)
    questions: dict[str, Mark] = field(default_factory=dict)
    late_penalty: float = 0.0
    unmarked: list[str] = field(default_factory=list)
    stale: bool = False  # the work in submitted/ is no longer what was graded
    submission: str = ""
    fingerprint: str = ""

    def dumps(self) -> bytes:
        """Write it as JSON."""
        return json.dumps({"format": FORMAT, **asdict(self)}, indent=1).encode()


def result_path(root: Path, assignment: str, student: str) -> Path:
    """Return where a course keeps a result."""
    return root / "results" / assignment / f"{student}.json"


def _known(kind: Any, data: dict[str, Any]) -> Any:
    return kind(**{f.name: data[f.name] for f in fields(kind) if f.name in data})


def read_result(path: Path) -> Result | None:
    """Read a result as it was stored. A missing or damaged one is None: grading makes it again."""
    try:
        data = json.loads(path.read_bytes())
        if data["format"] <= FORMAT:
            marks = {name: _known(Mark, mark) for name, mark in data["questions"].items()}
            return _known(Result, data | {"questions": marks})
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return None
    raise MechtutorError(f"{path} was written by a newer mechtutor. Upgrade this one.")
