"""What results use to show themselves. Users' names pass through here and stay text."""

import base64
import csv
import io
import math
from collections.abc import Iterable, Sequence
from html import escape
from importlib import import_module
from itertools import zip_longest
from numbers import Real

_LATEX = {c: "\\" + c for c in "#$%&_{}"} | {
    "\\": r"\backslash ",
    "^": r"\wedge ",
    "~": r"\sim ",
    " ": r"\ ",
    "<": r"\lt ",
    ">": r"\gt ",
    "-": r"\text{-}",
}


def html_text(value: object) -> str:
    """Escape a value for HTML. A dollar sign is fenced off, or MathJax would read it."""
    return escape(str(value)).replace("$", "<span>$</span>")


def latex_text(name: str) -> str:
    r"""Set a name upright in a LaTeX formula.

    >>> print(latex_text("rod_2"))
    \mathrm{rod\_2}
    """
    return r"\mathrm{" + "".join(_LATEX.get(c, c) for c in name) + "}"


def cell_text(value: object) -> str:
    """Write a table cell: floats to five figures, and a dash where there is no value."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return "—"
    if isinstance(value, float):
        return f"{value:.0f}" if 1e5 <= abs(value) < 1e9 else f"{round(value, 10) + 0.0:.5g}"
    return str(value)


def true_minus(text: str) -> str:
    """Set the hyphens in `text`, which is numbers or a formula, as minus signs."""
    return text.replace("-", "−")


def decimals(size: float) -> int:
    """How many decimals, up to nine, show three figures of a quantity of this `size`."""
    return min(max(int(3 - math.log10(abs(size))), 0), 9) if 0 < abs(size) < math.inf else 0


def fixed(value: float, digits: int, like: float = 0) -> str:
    """Write a `value` to so many decimal `digits`, or a dash if it is not finite.

    It gets more if a quantity of the size of `like` needs them to show three figures.

    >>> fixed(-1.26, 1), fixed(-0.01, 1), fixed(math.nan, 1), fixed(0.0123, 1, like=0.5)
    ('−1.3', '0.0', '—', '0.012')
    """
    if not math.isfinite(value):
        return "—"
    digits = max(digits, decimals(like))
    return true_minus(f"{round(float(value), digits) + 0.0:.{digits}f}")


def table_markup(
    header: Sequence[str], rows: Iterable[Sequence[str]], columns: Sequence[str], style: str = ""
) -> str:
    """Lay out cells that are HTML already. `columns` has the attributes of each column's cells."""

    def line(tag: str, cells: Sequence[str]) -> str:
        tagged = (
            f"<{tag}{at}>{cell}</{tag}>" for cell, at in zip_longest(cells, columns, fillvalue="")
        )
        return f"<tr>{''.join(tagged)}</tr>"

    start = f'<table style="{style}">' if style else "<table>"
    body = "".join(line("td", row) for row in rows)
    return f"{start}<thead>{line('th', header)}</thead><tbody>{body}</tbody></table>"


def html_paragraphs(notes: Iterable[object]) -> str:
    """Make an escaped paragraph of each of some `notes`."""
    return "".join(f"<p>{html_text(note)}</p>" for note in notes)


def html_table(
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    caption: str = "",
    *,
    notes: Iterable[object] = (),
) -> str:
    """Make an HTML table with every cell escaped: numbers to the right, words to the left.

    Parameters
    ----------
    header : list of str
        The columns' headings.
    rows : list of lists
        Numbers or text, one for each column. Floats are written to five figures.
    caption : str
        A line above the table.
    notes : list of str
        Paragraphs under it.
    """
    body = [list(row) for row in rows]
    numeric = (any(isinstance(row[i], Real) for row in body) for i in range(len(header)))
    sides = [f' style="text-align:{"right" if number else "left"}"' for number in numeric]
    head, *cells = ([html_text(cell_text(cell)) for cell in row] for row in (header, *body))
    title = f"<p>{html_text(caption)}</p>" if caption else ""
    return title + table_markup(head, cells, sides, "table-layout:auto") + html_paragraphs(notes)


def csv_field(value: object) -> object:
    """Make `value` safe in CSV: NaN is empty, and no text can act as a spreadsheet formula."""
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return "'" + value
    return "" if isinstance(value, float) and not math.isfinite(value) else value


def csv_text(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Make CSV of a `header` and `rows`. NaN is an empty field, and no text acts as a formula."""
    out = io.StringIO()
    writer = csv.writer(out, lineterminator="\n")
    writer.writerow(map(csv_field, header))
    writer.writerows(map(csv_field, row) for row in rows)
    return out.getvalue()


def listed(names: Iterable[str]) -> str:
    """Join `names` as a sentence does.

    >>> listed(["2", "3", "4"])
    '2, 3 and 4'
    """
    *most, last = list(names) or [""]
    return f"{', '.join(most)} and {last}" if most else last


def by_number(number: int, *, one: str, many: str, none: str = "") -> str:
    """Choose the form of a whole message that agrees with a number.

    >>> [by_number(n, none="no loop", one="1 loop", many=f"{n} loops") for n in range(3)]
    ['no loop', '1 loop', '2 loops']
    """
    return one if number == 1 else none if none and not number else many


def link_list(links: Sequence[str]) -> str:
    """Name some `links` in a title or a short note.

    >>> link_list(["2"]), link_list(["2", "3"])
    ('link 2', 'links 2, 3')
    """
    names = ", ".join(links)
    return by_number(len(links), one=f"link {names}", many=f"links {names}")


def html_picture(svg: str, description: str) -> str:
    """Put an SVG in HTML, as an image: a notebook that is not trusted drops inline SVG."""
    data = base64.b64encode(svg.encode()).decode()
    return f'<img src="data:image/svg+xml;base64,{data}" alt="{escape(description)}">'


def picture(module: str, function: str, *args: object, **options: object) -> str:
    """Return the SVG that `function` of `module`, in `mechtutor.drawing`, draws of a result.

    This is the one call that goes up the layers. It is bound late, when a notebook asks a result
    to show itself, so no solver depends on the drawing code.
    """
    drawn = getattr(import_module(module), function)(*args, **options)
    return drawn if isinstance(drawn, str) else drawn._repr_svg_()
