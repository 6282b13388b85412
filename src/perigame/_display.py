"""Lets results draw themselves in a notebook, without importing the drawing code until then."""

from importlib import import_module


class Displayed:
    """A result that Jupyter shows as a picture."""

    def _repr_mimebundle_(self, include: object = None, exclude: object = None) -> object:
        return import_module("perigame.viz.notebook").mimebundle(self)
