"""One student's task with its worked answers, as a page or as plain text."""

import html
import re
from html.parser import HTMLParser

from latex2mathml.converter import convert

from mechtutor.exercises import Variant
from mechtutor.exercises.markup import markdown, to_html
from mechtutor.workspace.practising import wording

from .page import page

# Pictures and code come first, so that a dollar sign inside them is passed over.
_MATHS = re.compile(
    r"<(svg|code|pre|style)\b.*?</\1>|<span>\$</span>|<[^>]*>|\$\$([^$]+)\$\$|\$([^$<]+)\$", re.S
)


def _typeset(found: re.Match[str]) -> str:
    if not (source := found[2] or found[3]):
        return found[0]
    try:
        return convert(html.unescape(source), display="block" if found[2] else "inline")
    except Exception:  # the converter's errors share no base class
        return found[0]


def _body(variant: Variant) -> str:
    parts, shown = [f"<h2>The task</h2>{variant._repr_html_()}"], ""
    for name, entry in variant.assignment.questions.items():
        asked = wording(variant.assignment)[name][1]
        parts.append(f"<h2>{markdown(entry.title, inline=True)} <small>({entry.points:g} ")
        parts[-1] += f"point{'' if entry.points == 1 else 's'})</small></h2>"
        if asked != shown:  # one cell may answer several questions
            parts.append(markdown(re.sub(r"(?m)^#+ .*", "", asked)))
        parts.append(f'<div class="worked">{to_html(variant.solution(name))}</div>')
        shown = asked
    return "\n".join(parts)


def _whose(variant: Variant) -> str:
    return f"The variant of {variant.student} in the course {variant.course}, with worked answers"


def variant_page(variant: Variant) -> str:
    """Write the page. Maths becomes MathML, which browsers set themselves."""
    return page(variant.assignment.title, _whose(variant), _MATHS.sub(_typeset, _body(variant)))


class _Text(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.text, self._unseen = "", 0

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag in ("svg", "img") and not self._unseen:
            self.text += "\n[picture]"
        self._unseen += tag in ("svg", "style")
        starts = {"h2": "\n\n## ", "li": "\n- ", "br": "\n"}
        self.text += "\n\n" if tag in ("p", "pre", "table", "ol", "ul") else starts.get(tag, "")

    def handle_endtag(self, tag: str) -> None:
        self._unseen -= tag in ("svg", "style")
        self.text += {"td": " | ", "th": " | ", "tr": "\n", "div": "\n"}.get(tag, "")

    def handle_data(self, data: str) -> None:
        if not self._unseen and (data.strip() or "\n" not in data):
            self.text += data


def variant_text(variant: Variant) -> str:
    """Write the same for a terminal, with the maths left in LaTeX."""
    reader = _Text()
    reader.feed(_body(variant))
    text = re.sub(r"\n{3,}", "\n\n", reader.text.replace(" | \n", "\n"))
    return f"# {variant.assignment.title}\n\n{_whose(variant)}.{text.rstrip()}"
