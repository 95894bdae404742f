"""Dimensions from requirements: the general optimiser and the classical four-bar syntheses."""
