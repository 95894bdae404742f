"""What a check says of an answer, and how that looks in a notebook."""

from dataclasses import dataclass, field

from mechtutor.model.display import html_text

from .markup import markdown, to_html

# For each status: a sign, a heading, and a colour that reads on light and on dark.
_LOOKS = {
    "right": ("✓", "Right.", "#2e9e4f"),
    "partly": ("◐", "Partly right.", "#d98a00"),
    "wrong": ("✗", "Not right.", "#e0524d"),
    "unreadable": ("?", "Cannot be checked.", "#d98a00"),
    "library": ("✗", "Not your own solution.", "#e0524d"),
    "unanswered": ("○", "Not answered yet.", "#8a8f98"),
    "manual": ("✎", "Marked by your instructor.", "#4a8fe0"),
}


@dataclass(frozen=True, repr=False)
class Verdict:
    """The share of the points that an answer earns, from 0 to 1, and why.

    `message` is Markdown, and `mistake` is the name of the classic mistake that was recognised.
    """

    credit: float
    message: str = ""
    mistake: str = field(default="", kw_only=True)
    status: str = field(default="", kw_only=True)
    value: str = field(default="", kw_only=True)
    parts: tuple[tuple[str, "Verdict"], ...] = field(default=(), kw_only=True)
    hints: tuple[object, ...] = field(default=(), kw_only=True, compare=False)
    picture: object = field(default=None, kw_only=True, compare=False)

    def __post_init__(self) -> None:
        credit = float(self.credit)
        if not 0 <= credit <= 1:
            raise ValueError(f"credit runs from 0 to 1, and this is {credit}")
        object.__setattr__(self, "credit", credit)
        if not self.status:
            status = "right" if credit == 1 else "partly" if credit else "wrong"
            object.__setattr__(self, "status", status)

    @property
    def mistakes(self) -> list[str]:
        """The names of all the mistakes recognised, those in the parts too."""
        names = [self.mistake, *(name for _, part in self.parts for name in part.mistakes)]
        return list(dict.fromkeys(filter(None, names)))

    def _reason(self) -> str:
        likely = f"Likely mistake: **{self.mistake}**." if self.mistake else ""
        return f"{likely} {self.message}".strip()

    def __repr__(self) -> str:
        lines = [f"{_LOOKS[self.status][1]} {self._reason()}".replace("**", "").strip()]
        return "\n".join(lines + [f"  {name}: {part!r}" for name, part in self.parts])

    def _lines(self) -> str:
        lines = ""
        for name, part in self.parts:
            sign, heading, colour = _LOOKS[part.status]
            plain = part.status in ("right", "wrong", "partly")
            reason = markdown(part._reason() or ("" if plain else heading), inline=True)
            lines += (
                f'<div style="margin:.15em 0 0 1.4em"><b style="color:{colour}" role="img" '
                f'aria-label="{heading}">{sign}</b>&ensp;{markdown(name, inline=True)}'
                f"{' — ' if reason else ''}{reason}{part._lines()}</div>"
            )
        return lines

    def html(self, *, points: str = "") -> str:
        """Render it. With `points` it is feedback on marked work, and repeats the answer."""
        sign, heading, colour = _LOOKS[self.status]
        if points:
            heading = f"{points}. {heading.replace(' yet', '')}"
        body = f'<b style="color:{colour}">{sign}</b>&ensp;<b>{heading}</b> '
        body += markdown(self._reason(), inline=True) + self._lines()
        if points and self.value:
            body += f"<div>Your answer: <code>{html_text(self.value)}</code></div>"
        folded = ""
        for number, hint in reversed(list(enumerate(self.hints, 1))):
            folded = (
                '<details style="margin-top:.3em"><summary style="cursor:pointer">'
                f"Hint {number} of {len(self.hints)}</summary>{to_html(hint)}{folded}</details>"
            )
        return (
            f'<div class="mechtutor-verdict" data-status="{self.status}" style="border-left:4px '
            f"solid {colour};background:{colour}14;padding:.5em .9em;border-radius:3px;"
            f'line-height:1.5">{body}{to_html(self.picture)}{folded}</div>'
        )

    def _repr_html_(self) -> str:
        return self.html()
