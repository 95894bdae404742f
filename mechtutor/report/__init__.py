"""The course project for any mechanism as one HTML file, and exports for other programs."""

from .document import Report, analyse
from .exports import export

__all__ = ["Report", "analyse", "export"]
