"""Site outlines: from a map file to a perimeter, in metres where the file has a unit."""
