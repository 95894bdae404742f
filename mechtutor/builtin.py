"""The built-in course, registered as any other package would register its own."""

from pathlib import Path

from .plugins import Topic

_PACKAGE = Path(__file__).parent
# The wheel carries the course inside the package; a checkout keeps it beside the package.
_CONTENT = _PACKAGE / "_content" if (_PACKAGE / "_content").is_dir() else _PACKAGE.parent

topic = Topic(
    title="Theory of machines",
    lessons=_CONTENT / "course",
    assignments=_CONTENT / "assignments",
    machines=_PACKAGE / "machines",
)
