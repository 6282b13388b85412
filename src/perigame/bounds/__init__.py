"""Bounds on the score, and their certificates."""
