"""Monte-Carlo studies, and the random starts that they draw."""
