"""The modules that a file may import, read from its text, since a function may import late."""

import ast
import warnings
from collections.abc import Iterator

# After a package's name, these stand for each module directly in it, and for `import *`.
EACH, STAR = ".?", ".*"

_IMPORTERS = ("import_module", "__import__")
_NEVER_TRUE = ("TYPE_CHECKING", "typing.TYPE_CHECKING", "__name__ == '__main__'")


def imported_names(code: bytes, package: str) -> set[str]:
    """Return dotted names, of which some may be no modules. `package` is that of the file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            nodes = list(_reachable(ast.parse(code)))
    except (SyntaxError, ValueError, RecursionError):  # importing it will say so
        return set()
    importers = {*_IMPORTERS} | {
        node.asname for node in nodes if isinstance(node, ast.alias) and node.name in _IMPORTERS
    } - {None}
    names = set()
    for node in nodes:
        match node:
            case ast.Import(names=aliases):
                names |= {alias.name for alias in aliases}
            case ast.ImportFrom(module=module, names=aliases, level=level):
                base = _absolute("." * level + (module or ""), package)
                names |= {f"{base}.{alias.name}".lstrip(".") for alias in aliases}
            case ast.Call(func=ast.Name(id=called) | ast.Attribute(attr=called)) if (
                called in importers
            ):
                names |= _called_for(node, nodes, package)
    return names


def _reachable(node: ast.AST) -> Iterator[ast.AST]:
    is_skipped = isinstance(node, ast.If) and ast.unparse(node.test) in _NEVER_TRUE
    yield node
    for child in getattr(node, "orelse", []) if is_skipped else ast.iter_child_nodes(node):
        yield from _reachable(child)


def _called_for(call: ast.Call, nodes: list[ast.AST], package: str) -> set[str]:
    """A name that is computed may be any that the file spells out, or any in its own package."""
    match call.args:
        case [ast.Constant(value=str(name))] if not call.keywords:
            return {name}
    texts = {n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)}
    spelt = {_absolute(text.rstrip("."), package) for text in texts} | {package}
    return {name + EACH for name in spelt if name}


def _absolute(name: str, package: str) -> str:
    level = len(name) - len(name.lstrip("."))
    parents = package.split(".") if level and package else []
    return ".".join([*parents[: max(len(parents) + 1 - level, 0)], name[level:]]).strip(".")
