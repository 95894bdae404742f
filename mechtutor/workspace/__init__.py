"""A student's folder of lessons and assignments, which `mechtutor start` makes and keeps fresh."""

from .building import build_workspace
from .contents_page import contents

__all__ = ["build_workspace", "contents"]
