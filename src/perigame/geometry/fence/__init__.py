"""Any simple polygon as a perimeter, with obstacles and a breach time for each edge."""
