"""Sampling, Monte-Carlo runs, team sizing and the paper's experiments."""
