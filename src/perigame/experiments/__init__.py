"""The paper's experiments, run again. Each module makes one or two items of the report."""
