"""Perimeters, and the windows in which an intruder can be met."""
