"""Testing an assignment as its author would: quickly, in this process."""

from typing import Any

from .assignment import Assignment, Variant
from .notebooks import assignment_notebook, role
from .task import Task
from .verdicts import Verdict


def run_notebook(variant: Variant, notebook: Any) -> dict[str, Verdict]:
    """Run the code of an assignment's own notebook on a variant, and return each check's verdict.

    This is for authors' notebooks only: nothing is isolated.
    """
    space: dict[str, Any] = {"__name__": "__main__", "display": lambda *_: None}
    verdicts = {}
    for cell in notebook.cells:
        purpose = role(cell)
        if purpose.get("role") == "task":
            space["task"] = Task(variant)
        elif purpose.get("role") == "check":
            name = purpose["question"]
            verdicts[name] = variant.question(name).check(space.get(name))
        elif cell.cell_type == "code":
            exec(compile(cell.source, f"<{cell.id}>", "exec"), space)
    return verdicts


def faults(assignment: Assignment, *, variants: int = 3, notebooks: int | None = None) -> list[str]:
    """Return what is wrong with an assignment, trying so many variants. It should be nothing.

    The notebook's own solutions are run on all of them, or on only the first `notebooks`.
    """
    solved = assignment_notebook(assignment, solutions=True)
    blank = assignment_notebook(assignment)
    found = []
    for number in range(1, variants + 1):
        variant = assignment.variant(f"student-{number}", course="audit")
        problems = list(variant.faults())
        runs = notebooks is None or number <= notebooks
        for name, verdict in run_notebook(variant, solved).items() if runs else ():
            if verdict.credit != 1:
                problems.append(f"{name}: the notebook's solution is judged: {verdict!r}")
        if number == 1:
            for name, verdict in run_notebook(variant, blank).items():
                if verdict.status != "unanswered":
                    problems.append(f"{name}: the blank notebook is judged: {verdict!r}")
            variant._repr_html_()
            for name in assignment.questions:
                variant.solution(name)._repr_html_()
        found += [f"{variant.student}: {problem}" for problem in problems]
    return found
