"""Shapes the entries that mkdocstrings makes from docstrings. `mkdocs.yml` loads it.

Docstrings stay plain text for `help`, so whatever only a web page needs is added here.
"""

import re
from pathlib import Path

import griffe

ENTRY = re.compile(r"^::: (\S+)$", re.MULTILINE)
NAME_IN_TEXT = re.compile(r"(?<!`)`(\w+)`(?!`)")
# The package's own aliases of types, which users never see, in words that they know.
PLAIN_TYPES = {
    "Act": "Callable",
    "Avoid": "Callable",
    "Bools": "ndarray",
    "Floats": "ndarray",
    "Ints": "ndarray",
    "Name": "str | int",
    "Pair": "tuple[float, float]",
    "PathLike": "str | Path",
    "Policy": "Callable",
}


class Entries(griffe.Extension):
    def on_package(self, *, pkg, **_):
        pages = Path(__file__).parent.glob("*.md")
        paths = [path for page in pages for path in ENTRY.findall(page.read_text("utf-8"))]
        by_name = {path.rpartition(".")[2]: path for path in paths}
        for path in paths:
            entry = pkg.modules_collection[path]
            entry = entry.final_target if entry.is_alias else entry
            for thing in (entry, *entry.members.values()):
                if thing.docstring:
                    _link_names(thing, by_name, _own_names(entry) | _own_names(thing))
                _spell_plainly(thing)
            if entry.is_class:
                _list_properties_as_attributes(entry)
                _hide_unused_constructor(entry)


def _own_names(thing):
    """Names that mean something of its own: in a plan, `site` is no function."""
    return {thing.name, *thing.members, *(one.name for one in getattr(thing, "parameters", ()))}


def _link_names(thing, by_name, own_names):
    """Make each `name` that has an entry a link to it."""

    def link(match):
        known = match[1] in by_name and match[1] not in own_names
        return f"[{match[0]}][{by_name[match[1]]}]" if known else match[0]

    thing.docstring.value = NAME_IN_TEXT.sub(link, thing.docstring.value)


def _spell_plainly(thing):
    """Replace aliases in its types, and named constants in its defaults."""
    if thing.is_attribute:
        _replace_aliases(thing.annotation)
    elif thing.is_function:
        _replace_aliases(thing.returns)
        for parameter in thing.parameters:
            _replace_aliases(parameter.annotation)
            if isinstance(parameter.default, griffe.ExprName):
                parameter.default = thing.module[parameter.default.name].value


def _replace_aliases(annotation):
    if isinstance(annotation, griffe.Expr):
        for part in annotation.iterate(flat=True):
            if isinstance(part, griffe.ExprName):
                part.name = PLAIN_TYPES.get(part.name, part.name)


def _list_properties_as_attributes(kind):
    """A reader need not know which attributes are computed, so all go in one list."""
    properties = [
        griffe.DocstringAttribute(
            name, description=" ".join(member.docstring.value.split()), annotation=member.annotation
        )
        for name, member in kind.members.items()
        if member.is_attribute and member.docstring and not name.startswith("_")
    ]
    if not properties:
        return
    for one in properties:
        kind.members[one.name].docstring = None  # Without one, it gets no entry of its own.
    sections = kind.docstring.parsed
    titles = [section.kind.value for section in sections]
    if "attributes" in titles:
        sections[titles.index("attributes")].value.extend(properties)
    else:
        place = titles.index("examples") if "examples" in titles else len(sections)
        sections.insert(place, griffe.DocstringSectionAttributes(properties))


def _hide_unused_constructor(kind):
    """Users receive a result and never build it, so its docstring lists no arguments."""
    if "\nArgs:" not in kind.docstring.value:
        kind.members.pop("__init__", None)
