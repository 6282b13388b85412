"""Defending a fence sector by sector: what is watched, what was planned for, and where to stand."""
