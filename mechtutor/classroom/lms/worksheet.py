"""Moodle's grading worksheet, which says who each participant of an assignment is."""

import re
from collections.abc import Iterable
from datetime import UTC, datetime, tzinfo
from pathlib import Path

from dateutil import parser

from mechtutor.model.errors import MechtutorError

from .roster import Person, with_detail
from .tables import read_table, tidy

_MONTHS = "янв фев мар апр ма[йя] июн июл авг сен окт ноя дек"
_ENGLISH = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec"


def with_name(known: Iterable[Person], name: str) -> list[Person]:
    """List those whose names are these words, in any order and as a file name would keep them."""

    def words(text: str) -> list[str]:
        plain = re.sub(r"['’`\"]", "", tidy(text).casefold().replace("ё", "е"))
        return sorted(re.findall(r"[^\W_]+", plain))

    return [person for person in known if person.name and words(person.name) == words(name)]


class Worksheet:
    """The worksheet's rows, by participant number."""

    def __init__(self, path: Path) -> None:
        self.table = table = read_table(path)
        if table.column("participant") is None:
            raise MechtutorError(
                f'{path} has no column "Identifier". Use the assignment\'s "Download grading '
                'worksheet", with Moodle in English or Russian.'
            )
        self.rows = {re.sub(r"\D", "", table.get(r, "participant")): r for r in table.rows.values()}

    def who(self, participant: str, known: Iterable[Person]) -> list[Person]:
        """List the students that a participant may be: one, if all is well."""
        known, row = list(known), self.rows.get(participant)
        if row is None:
            return []
        for detail in ("username", "number", "email"):
            if found := with_detail(known, detail, self.table.get(row, detail)):
                return found
        by_id = with_detail(known, "id", self.table.get(row, "username"))
        has_email = bool(self.table.get(row, "email"))
        # A namesake with another address is another person.
        others = [person for person in known if not (has_email and person.email)]
        return by_id or with_name(others, self.table.get(row, "name"))

    def time(self, participant: str, zone: tzinfo | None) -> datetime | None:
        """Return when the work was handed in, in UTC. With no `zone`, this computer's is taken."""
        row = self.rows.get(participant)
        text = self.table.get(row, "submitted") if row else ""
        for russian, english in zip(_MONTHS.split(), _ENGLISH.split(), strict=True):
            text = re.sub(rf"(?i)\b{russian}\w*", english, text)
        text = re.sub(r"(?i)[а-яё]+\.?", "", text)
        # A date in figures could be day first or month first, and one with no time is no use.
        if not (re.search(r"[A-Za-z]{3}|\d{4}-", text) and re.search(r"\d{4}.*\d:\d\d", text)):
            return None
        try:
            moment = parser.parse(text.strip(" ,"))
        except (ValueError, OverflowError):
            return None
        return moment.replace(tzinfo=moment.tzinfo or zone).astimezone(UTC)
