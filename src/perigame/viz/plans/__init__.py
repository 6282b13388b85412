"""What a planner hands over: the map, the trade-off and the report."""
