"""Reading and writing scenarios, site outlines and saved games."""
