"""The sketchpad: draw a mechanism with the mouse or by typing, and see it move."""

from .pad import Sketchpad, sketch

__all__ = ["Sketchpad", "sketch"]
