"""Positions, velocities and accelerations."""
