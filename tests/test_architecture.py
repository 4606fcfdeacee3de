"""The shape of the package: imports run one way, and only a mechanism's home names it."""

import ast
import inspect
import re

import networkx as nx

import stcgraph as sg
from stcgraph.mechanisms.registry import HOMES, registered
from tests.support.markets import ROOT

# From the top. Packages on one line do not import each other.
LAYERS = [
    "__main__",
    "cli",
    "teaching",
    "analysis",
    "saved",
    "mechanisms",
    "stepper",
    "diagrams",
    "runs",
    "render io examples",
    "display",
    "checks",
    "model",
    "words progress gc_pause conftest __init__",
]
DEPTH = {name: k for k, line in enumerate(LAYERS) for name in line.split()}
# A method of these may import upward when it is called, as `market.save` does.
CONVENIENT = {"Market", "Matching", "Verdict", "Run", "BaseRound"}

PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): path
    for path in sorted((ROOT / "stcgraph").rglob("*.py"))
}
TREES = {name: ast.parse(path.read_text("utf-8")) for name, path in PATHS.items()}


def package(module):
    return module.split(".")[1]


def imported(node):
    """The modules of ours that a statement imports."""
    if isinstance(node, ast.ImportFrom):
        assert not node.level
        found = [(f"{node.module}.{alias.name}", node.module) for alias in node.names]
    else:
        found = [(alias.name,) for alias in node.names] if isinstance(node, ast.Import) else []
    for names in found:
        known = (x for name in names for x in (name, f"{name}.__init__") if x in PATHS)
        yield from [next(known)] if names[-1].split(".")[0] == "stcgraph" else []


def imports(node):
    """All of them, also inside functions and for type checking, but for the conveniences."""
    if isinstance(node, ast.ClassDef) and node.name in CONVENIENT:
        return
    yield from imported(node)
    for child in ast.iter_child_nodes(node):
        yield from imports(child)


EDGES = [(name, other) for name, tree in TREES.items() for other in imports(tree)]


def test_imports_run_one_way():
    assert len(EDGES) > 500
    upward = [
        (a, b)
        for a, b in EDGES
        if package(a) != package(b) and DEPTH[package(a)] >= DEPTH[package(b)]
    ]
    assert upward == []
    assert next(nx.simple_cycles(nx.DiGraph(EDGES)), None) is None


def is_private(name):
    shared = ("_replace", "_make", "_asdict", "_fields")  # of every named tuple
    return name.startswith("_") and not name.endswith("_") and name not in shared


def test_no_package_touches_anothers_underscored_names():
    owners = {}
    for module, tree in TREES.items():
        for node in ast.walk(tree):
            stored = isinstance(getattr(node, "ctx", None), ast.Store)
            if stored or isinstance(node, ast.FunctionDef | ast.ClassDef):
                name = (
                    getattr(node, "attr", None)
                    or getattr(node, "id", None)
                    or getattr(node, "name", "")
                )
                owners.setdefault(name, set()).add(package(module))
    touched = []
    for module, tree in TREES.items():
        for node in ast.walk(tree):
            if isinstance(node, ast.Attribute) and is_private(node.attr):
                if package(module) not in owners.get(node.attr, {package(module)}):
                    touched.append((module, node.attr))
            elif isinstance(node, ast.ImportFrom) and any(
                package(x) != package(module) for x in imported(node)
            ):
                touched += [(module, alias.name) for alias in node.names if is_private(alias.name)]
    assert touched == []


def test_only_a_mechanisms_home_names_it():
    known = {*HOMES, *(registered(name).title for name in HOMES)}
    for module, tree in TREES.items():
        if package(module) in ("runs", "render", "diagrams", "stepper", "saved", "cli"):
            texts = {node.value for node in ast.walk(tree) if isinstance(node, ast.Constant)}
            allowed = {"da"} if module == "stcgraph.cli.method" else set()  # a value of --start
            assert texts & known <= allowed, module
    reached = {b for a, b in EDGES if package(b) == "mechanisms" and package(a) in ("saved", "cli")}
    assert reached == {"stcgraph.mechanisms.registry", "stcgraph.mechanisms.calling"}


def test_the_tests_mirror_the_package_and_share_only_their_support():
    for path in (ROOT / "tests").rglob("test_*.py"):
        assert (ROOT / "stcgraph" / path.parent.relative_to(ROOT / "tests")).is_dir(), path
        assert not re.search(
            r"(?m)^\s*(from|import) (tests\S*)?[ .](import )?test_", path.read_text("utf-8")
        ), path


def test_public_docstrings_give_an_example():
    public = {name: getattr(sg, name) for name in sg.__all__}
    for name, kind in list(public.items()):
        for key, member in (
            inspect.getmembers(kind, inspect.isroutine) if inspect.isclass(kind) else ()
        ):
            ours = (getattr(member, "__module__", None) or "").startswith("stcgraph")
            if ours and not key.startswith("_") and key != "build_graph":
                public[f"{name}.{key}"] = member
    bare = {name for name, one in public.items() if ">>>" not in (one.__doc__ or "")}
    assert bare == set()
