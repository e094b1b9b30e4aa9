import ast

from tests.shared import ROOT


def imported_packages(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield (node.module or "").partition(".")[0]


def test_the_library_imports_neither_streamlit_nor_the_pages():
    users = {
        (path.relative_to(ROOT).as_posix(), package)
        for path in (ROOT / "solver").rglob("*.py")
        for package in imported_packages(path)
        if package in ("streamlit", "pages")
    }
    # The `relief app` command has to start Streamlit.
    assert users == {("solver/cli/app.py", "streamlit")}
