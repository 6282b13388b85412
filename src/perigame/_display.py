"""Lets results draw themselves in a notebook, without importing the drawing code until then."""


class Displayed:
    """A result that Jupyter shows as a picture."""

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> object:
        # Against the direction of imports, and declared as such in pyproject.toml.
        from perigame.viz.notebook import mimebundle

        return mimebundle(self)
