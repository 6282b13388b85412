"""A hash of a policy's files, which only an edit that could change its moves changes.

It is taken of their syntax, so comments, layout and line ends do not count. Nor do docstrings, the
block under ``if __name__ == "__main__"``, or a function that nothing mentions.
"""

import ast
import hashlib
from collections.abc import Iterator, Mapping

from perigame.files.policies.sources import parsed

# With these, code can reach a function without spelling its name.
_LOOKUPS = {"globals", "locals", "vars", "getattr", "eval", "exec", "__dict__", "getmembers"}


def source_digest(sources: Mapping[str, bytes], data: Mapping[str, bytes], policy: str) -> str:
    """The hash of Python `sources` and other files of `data`, by name, for the named `policy`."""
    trees = {name: tree for name, source in sources.items() if (tree := parsed(source))}
    for tree in trees.values():
        _drop_docstrings(tree)
    if not data:  # A pickle among the data may mention any function.
        _drop_unused_functions(list(trees.values()), policy.partition(".")[0])
    contents = {**sources, **data} | {name: _spelt(tree).encode() for name, tree in trees.items()}
    hashes = [(name, hashlib.sha256(contents[name]).hexdigest()) for name in sorted(contents)]
    return hashlib.sha256(repr(hashes).encode()).hexdigest()


def _drop_docstrings(tree: ast.Module) -> None:
    for node in ast.walk(tree):
        holders = ast.Module | ast.ClassDef | ast.FunctionDef | ast.AsyncFunctionDef
        if isinstance(node, holders) and ast.get_docstring(node) is not None:
            del node.body[0]


def _drop_unused_functions(trees: list[ast.Module], policy: str) -> None:
    """Keep the functions that the rest of the code mentions, those that they mention, and so on."""
    statements = [node for tree in trees for node in tree.body]
    # A decorator may put its function to use, so only a bare one can be idle.
    idle = [n for n in statements if isinstance(n, ast.FunctionDef) and not n.decorator_list]
    used = {policy, "__getattr__"}.union(
        *(_mentions(node) for node in statements if node not in idle)
    )
    while needed := [function for function in idle if function.name in used]:
        idle = [function for function in idle if function not in needed]
        used = used.union(*map(_mentions, needed))
    if used.isdisjoint(_LOOKUPS):
        for tree in trees:
            tree.body = [node for node in tree.body if node not in idle]


def _mentions(statement: ast.stmt) -> Iterator[str]:
    """Every name, attribute and string in `statement`."""
    for node in ast.walk(statement):
        yield from (value for _, value in ast.iter_fields(node) if isinstance(value, str))


def _spelt(node: object) -> str:
    """Like `ast.dump`, but without the empty fields that each version of Python adds."""
    if isinstance(node, list):
        return f"[{', '.join(map(_spelt, node))}]"
    if not isinstance(node, ast.AST):
        return ascii(node)
    fields = [(key, value) for key, value in ast.iter_fields(node) if value not in (None, [])]
    return f"{type(node).__name__}({', '.join(f'{key}={_spelt(one)}' for key, one in fields)})"
