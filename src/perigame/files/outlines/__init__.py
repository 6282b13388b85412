"""Site outlines: from a map file to a convex perimeter, in metres where the file has a unit."""
