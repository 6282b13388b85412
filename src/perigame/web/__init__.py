"""The explorer: a local web server that computes, and a page that draws."""
