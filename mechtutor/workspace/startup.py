"""A quicker start for mechtutor's commands, their workers and its own pages."""

import sys


def skip_iri_grammar() -> None:
    """Keep jsonschema from compiling a grammar of web addresses, which no notebook check uses.

    That is most of the time which ``import nbformat`` takes, and jsonschema treats it as optional.
    """
    sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
