"""Reading a table of people, as an LMS or a spreadsheet saves it."""

import csv
import io
import re
import unicodedata
import warnings
from dataclasses import dataclass
from pathlib import Path

from mechtutor.model.errors import MechtutorError, unknown
from mechtutor.model.storage import read_text

_LARGEST = 20_000_000
_END = "\ue000"
# What a column means, and its headings in Moodle, Canvas, nbgrader and lists made by hand.
_HEADINGS = {
    "id": "id|student id|user id|ид",
    "username": "username|user name|login|login id|sis login id|логин|имя пользователя",
    "number": "id number|sis user id|student number|индивидуальный номер|номер зачётки|"
    "номер зачётной книжки",
    "email": "email|email address|e mail|e mail address|адрес электронной почты|почта|"
    "электронная почта",
    "first_name": "first name|given name|forename|имя",
    "last_name": "last name|surname|family name|фамилия",
    "name": "student|name|full name|student name|фио|полное имя|студент",
    "section": "section|group|groups|группа|группы",
    "participant": "identifier|идентификатор",
    "submitted": "last modified (submission)|последнее изменение (ответ)",
    "grade": "grade|оценка",
    "graded": "last modified (grade)|последнее изменение (оценка)",
    "status": "status|статус|состояние",
    "due": "due date|последний срок сдачи|крайний срок сдачи|срок сдачи",
    "changeable": "grade can be changed|оценка может быть изменена",
    "maximum": "maximum grade|максимальная оценка",
}


def tidy(text: str) -> str:
    """Drop invisible characters and spare spaces, and compose accents."""
    seen = "".join(c for c in text if unicodedata.category(c) != "Cf")
    return unicodedata.normalize("NFC", " ".join(seen.split()))


def value(cell: str) -> str:
    """Tidy a cell, and undo the ".0" that some programs put on a whole number."""
    return re.sub(r"^(\d+)\.0$", r"\1", tidy(cell))


def _key(heading: str) -> str:
    return re.sub(r"[\W_]", "", tidy(heading).casefold().replace("ё", "е"))


_MEANINGS = {_key(h): meaning for meaning, names in _HEADINGS.items() for h in names.split("|")}


@dataclass
class PeopleTable:
    """A header and the rows below it, by their line in the file. All are of one width."""

    path: Path
    header: list[str]
    rows: dict[int, list[str]]

    def column(self, meaning: str) -> int | None:
        """Return the place of the first column that has this meaning."""
        return next((i for i, h in enumerate(self.header) if _meaning(h) == meaning), None)

    def named(self, heading: str) -> int:
        """Return the place of the column with this heading."""
        keys = [*map(_key, self.header)]
        if _key(heading) not in keys:
            raise MechtutorError(f"{self.path}: {unknown('column', heading, self.header)}")
        return keys.index(_key(heading))

    def get(self, row: list[str], meaning: str) -> str:
        """Return a row's value in the column with this meaning, or nothing."""
        place = self.column(meaning)
        return "" if place is None else value(row[place])


def _meaning(heading: str) -> str | None:
    return _MEANINGS.get(_key(heading))


def _workbook(path: Path) -> dict[int, list[str]]:
    import openpyxl

    def shown(content: object, number_format: str) -> str:
        if isinstance(content, int | float) and float(content).is_integer():
            # The format 00000 is how a spreadsheet keeps the leading zeros of an id.
            return str(int(content)).zfill(len(number_format) if set(number_format) == {"0"} else 0)
        return "" if content is None else str(content)

    try:
        with warnings.catch_warnings(action="ignore"):
            sheet = openpyxl.load_workbook(io.BytesIO(path.read_bytes()), data_only=True).active
        rows = ([shown(c.value, c.number_format) for c in row] for row in sheet.iter_rows())
        return dict(enumerate(rows, 1))
    except Exception:  # zipfile, the XML parser and openpyxl each have their own
        raise MechtutorError(f"{path} is not an Excel workbook. Save it as CSV UTF-8.") from None


def _delimited(text: str, delimiter: str) -> dict[int, list[str]]:
    """Split a text. A field whose quotation mark is never closed ends with `_END`."""
    csv.field_size_limit(max(csv.field_size_limit(), _LARGEST))  # a comment may hold a picture
    lines = io.StringIO(f"{text.rstrip(chr(10))}\n{_END}")
    reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True)
    try:
        return {reader.line_num: row for row in reader if row != [_END]}  # noqa: B035
    except csv.Error:
        return {}


def _readings(path: Path) -> list[dict[int, list[str]]]:
    """Return the rows of a workbook, or those of a text under each delimiter."""
    try:
        with path.open("rb") as file:
            start = file.read(4)
    except OSError as error:
        raise MechtutorError(f"{path}: cannot read it: {error.strerror}.") from None
    if start == b"PK\x03\x04":
        return [_workbook(path)]
    if start == b"\xd0\xcf\x11\xe0":
        raise MechtutorError(f"{path} is in Excel's old format. Save it as .xlsx or CSV UTF-8.")
    text = read_text(path, _LARGEST, names=True)
    return [_delimited(text, delimiter) for delimiter in ",;\t|"]


def read_table(path: Path, heading: str | None = None) -> PeopleTable:
    """Read CSV or .xlsx. The header is the line near the top with the most known headings.

    `heading` is one more that it is known to have.
    """

    def known(row: list[str]) -> int:
        given = bool(heading) and _key(heading or "") in map(_key, row)
        return len({*map(_meaning, row)} - {None}) + 2 * given

    lines = [(rows, number) for rows in _readings(path) for number in list(rows)[:30]]
    rows, top = max(lines, key=lambda line: known(line[0][line[1]]), default=({0: []}, 0))
    if not known(rows[top]):
        raise MechtutorError(
            f"{path}: no line names the columns. Add a first line such as id,first_name,last_name,"
            "email, or name the column of ids with --id-column."
        )
    header, body = [*map(tidy, rows[top])], {}
    for number, row in rows.items():
        if number <= top or not tidy("".join(row)) or [*map(tidy, row)] == header:
            continue
        # An unclosed quotation mark draws the lines below it into one field.
        swallowed = row[-1].endswith(_END)
        if swallowed:
            number -= row[-1].count("\n")
            row[-1] = row[-1].removesuffix(_END).strip()
            swallowed = "\n" in row[-1]
        if tidy("".join(row[len(header) :])) or swallowed:
            raise MechtutorError(
                f"{path}, line {number}: there are more fields than headings, or a quotation mark "
                "is not closed. Put a field that holds a comma in quotation marks."
            )
        body[number] = [*row, *[""] * len(header)][: len(header)]
    return PeopleTable(path, header, body)
