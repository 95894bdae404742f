"""Pictures: kinematic diagrams, free diagrams and graphs, as SVG in a light and a dark theme."""

from .diagram import Diagram, draw
from .graph import Graph
from .picture import Picture, Timeline
from .plots import plot
from .row import Row
from .scene import Scene

__all__ = ["Diagram", "Graph", "Picture", "Row", "Scene", "Timeline", "draw", "plot"]
