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
# These say nothing that the description does not say better.
VAGUE_TYPES = {"Any", "object"}
# Only the package itself passes these. Each is the last of a union.
INTERNAL_TYPES = {"Script"}


class Entries(griffe.Extension):
    def on_package(self, *, pkg, **_):
        pages = Path(__file__).parent.glob("*.md")
        paths = [path for page in pages for path in ENTRY.findall(page.read_text("utf-8"))]
        by_name = {path.rpartition(".")[2]: path for path in paths}
        for path in paths:
            entry = pkg.modules_collection[path]
            entry = entry.final_target if entry.is_alias else entry
            if entry.is_class:
                _name_the_base(entry, by_name)
            for thing in (entry, *entry.members.values()):
                if thing.docstring:
                    _link_names(thing, by_name, _own_names(entry) | _own_names(thing))
                _spell_plainly(thing)
            if entry.is_class:
                _list_properties_as_attributes(entry)
                _hide_unused_constructor(entry)


def _name_the_base(kind, by_name):
    """Inherited members are listed once, under their own class, so point there."""
    for base in map(str, kind.bases):
        if base in by_name:
            summary, _, rest = kind.docstring.value.partition("\n\n")
            pointer = f"It has the attributes and methods of every `{base}` too."
            kind.docstring.value = f"{summary} {pointer}\n\n{rest}"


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
    """Put its types in the user's words, and replace named constants in its defaults."""
    if thing.is_attribute:
        thing.annotation = _plain(thing.annotation)
    elif thing.is_function:
        thing.returns = _plain(thing.returns)
        for parameter in thing.parameters:
            parameter.annotation = _plain(parameter.annotation)
            if isinstance(parameter.default, griffe.ExprName):
                parameter.default = thing.module[parameter.default.name].value


def _plain(annotation):
    if not isinstance(annotation, griffe.Expr):
        return annotation
    if str(annotation) in VAGUE_TYPES:
        return None
    if str(annotation).startswith("NDArray["):
        return "ndarray"
    if isinstance(annotation, griffe.ExprBinOp) and str(annotation.right) in INTERNAL_TYPES:
        return _plain(annotation.left)
    for part in annotation.iterate(flat=True):
        if isinstance(part, griffe.ExprName):
            part.name = PLAIN_TYPES.get(part.name, part.name)
    return annotation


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
