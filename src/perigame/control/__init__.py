"""The live controller: measured positions in, orders out, and the bound that is proved now."""
