"""`mechtutor design`: dimensions from requirements."""

from pathlib import Path
from typing import Annotated

import typer

from mechtutor.cli.common import Json, print_json, print_table
from mechtutor.model.errors import MechtutorError


def _mm(text: str, *names: str) -> typer.models.OptionInfo:
    return typer.Option(*names, help=text, metavar="MM")


def rolling_cut(
    cut_length: Annotated[float, _mm("The length of the cut.")] = 1300,
    out: Annotated[
        Path | None, typer.Option(help="Write the mechanism file here.", metavar="FILE")
    ] = None,
    thickness: Annotated[
        float, _mm("The plate's thickness.", "--thickness", "--plate-thickness")
    ] = 40,
    crank_1: Annotated[float, _mm("The radius OA.")] = 140,
    crank_6: Annotated[float, _mm("The radius FB.")] = 77.5,
    rocker: Annotated[float, _mm("The length MK.")] = 3000,
    overlap_variation: Annotated[float, _mm("The most that the overlap may vary.")] = 0.25,
    slip: Annotated[float, _mm("The most that the knife may slip.")] = 0.5,
    lift: Annotated[
        float | None, _mm("The least lift: the plate's thickness and 60 mm, unless given.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Find rolling-cut shears whose knife rolls along the cut, and how exactly to make them."""
    from mechtutor.machines.rolling_cut import overlap_sensitivity
    from mechtutor.machines.rolling_cut_design import design_rolling_cut
    from mechtutor.model.files import save

    if out is not None and (out.is_dir() or not out.parent.is_dir()):
        cause = "it is a folder" if out.is_dir() else "its folder does not exist"
        raise MechtutorError(f"{out}: cannot write it: {cause}. Give --out a file's name.")
    design = design_rolling_cut(
        cut_length,
        thickness=thickness,
        crank_1=crank_1,
        crank_6=crank_6,
        rocker=rocker,
        overlap_variation=overlap_variation,
        slip=slip,
        lift=lift,
    )
    if out is not None:
        save(design.mechanism, out)
    sensitivity = overlap_sensitivity(design.cut)
    if as_json:
        effects = {name: effect._asdict() for name, effect in sensitivity.effects.items()}
        more = {"unit": "mm", "points": dict(design.mechanism.points), "sensitivity": effects}
        print_json(design.cut.to_dict() | more)
        return
    print(design.mechanism.note)
    print_table(*design.table(), "The cut")
    print_table(*sensitivity.table(), "The dimensions, and what an error in each adds")
    print(f"\nWritten to {out}." if out else "\nTo keep this design, add --out FILE.")


def register(app: typer.Typer) -> None:
    """Add the command."""
    design = typer.Typer(no_args_is_help=True, help="Find a machine's dimensions from its task.")
    design.command("rolling-cut")(rolling_cut)
    app.add_typer(design, name="design")
