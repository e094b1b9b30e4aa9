"""The shape of the code: the order of the layers, and no circles. Late imports count too."""

import ast
from graphlib import TopologicalSorter

from tests.shared import ROOT

# Each may import only from those before it.
LAYERS = (
    *("model", "rules", "validation", "runtime", "supply", "methods", "routing", "solve", "warm"),
    *("analysis", "board", "replanning", "exercise", "teaching", "roads", "files", "studies"),
    *("workspace", "cli", "__main__"),
)
PATHS = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for folder in ("solver", "pages")
    for path in (ROOT / folder).rglob("*.py")
}


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            members = (f"{node.module}.{alias.name}" for alias in node.names)
            yield from (member if member in PATHS else node.module for member in members)


IMPORTS = {module: set(imported(path)) for module, path in PATHS.items()}
LIBRARY = [(m, used) for m in IMPORTS if m.startswith("solver.") for used in sorted(IMPORTS[m])]


def layer(module):
    """`solver` itself gathers the public names, so it comes after every layer."""
    return len(LAYERS) if module == "solver" else LAYERS.index(module.split(".")[1])


def test_the_library_imports_neither_streamlit_nor_the_pages():
    users = {m for m, used in LIBRARY if used.partition(".")[0] in ("streamlit", "pages")}
    # The `relief app` command has to start Streamlit.
    assert users == {"solver.cli.app"}


def test_a_layer_imports_only_from_those_before_it():
    ours = [(m, used) for m, used in LIBRARY if used.partition(".")[0] == "solver"]
    assert [(m, used) for m, used in ours if layer(used) > layer(m)] == []


def test_the_validator_shares_no_arithmetic_with_the_rules():
    checks = [pair for pair in LIBRARY if pair[0].startswith("solver.validation")]
    assert checks
    assert [(m, used) for m, used in checks if used.startswith("solver.rules")] == []


def test_no_module_comes_back_to_itself():
    # A circle raises CycleError, which names its modules.
    assert set(TopologicalSorter(IMPORTS).static_order()) >= set(PATHS)
