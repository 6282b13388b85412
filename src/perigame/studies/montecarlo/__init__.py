"""Monte-Carlo sweeps: a spec is cut into parts, workers compute them, and one process writes."""
