"""Run Relief Planner from a checkout, making its environment first when needed.

python3 run.py [--host H] [--port P]   the dashboard
python3 run.py test [PYTEST OPTIONS]   the tests
python3 run.py lint                    ruff, mypy and Biome
python3 run.py COMMAND ...             any `relief` command, such as `solve`
"""

import hashlib
import os
import shutil
import subprocess
import sys
import venv
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
BIOME = "@biomejs/biome@2.6.11"


def prepare(requirements: str) -> None:
    """Install the requirements unless these very ones are there. Later starts need no network."""
    stamp = ENVIRONMENT / (requirements + ".installed")
    listed = b"".join(path.read_bytes() for path in sorted(ROOT.glob("requirements*.txt")))
    digest = hashlib.sha256(listed).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    print("Installing into .venv. This takes a few minutes, once.", flush=True)
    if not PYTHON.exists() or python("-c", "import pip", quiet=True):
        try:
            venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
        except (OSError, subprocess.CalledProcessError, SystemExit):
            sys.exit("Could not make .venv. On Debian and Ubuntu, install python3-venv first.")
    if python("-m", "pip", "install", "-q", "--disable-pip-version-check", "-r", requirements):
        sys.exit("The install failed. Check the network connection, and run this again.")
    stamp.write_text(digest)


def python(*arguments: str, quiet: bool = False) -> int:
    errors = subprocess.DEVNULL if quiet else None
    return subprocess.call([str(PYTHON), *arguments], cwd=ROOT, stderr=errors)


def test(options: "list[str]") -> int:
    prepare("requirements-dev.txt")
    browsers = [os.environ.get("RELIEF_CHROMIUM", ""), "chromium-headless-shell", "chromium"]
    browsers += ["chromium-browser", "google-chrome"]
    if not any(map(shutil.which, browsers)) and python("-m", "playwright", "install", "chromium"):
        print("Chromium could not be installed, so the browser tests will be skipped.")
    # The tests start dozens of Python processes, and each would compile the source again.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    return python("-m", "pytest", *(options or ["-q", "-n", "3", "--dist", "worksteal"]))


def lint() -> int:
    prepare("requirements-dev.txt")
    checks = ("ruff", "check", "."), ("ruff", "format", "--check", "."), ("mypy",)
    return max([*(python("-m", *check) for check in checks), lint_javascript()])


def lint_javascript() -> int:
    if not (npx := shutil.which("npx")):
        print("The JavaScript was not linted. Install Node.js, and run this again.")
        return 1
    return subprocess.call([npx, "--yes", BIOME, "check", "--error-on-warnings"], cwd=ROOT)


def relief(arguments: "list[str]") -> int:
    prepare("requirements.txt")
    # The working directory stays the caller's, so that relative file names work.
    paths = filter(None, [str(ROOT), os.environ.get("PYTHONPATH")])
    os.environ["PYTHONPATH"] = os.pathsep.join(paths)
    command = [str(PYTHON), "-P", "-m", "solver", *arguments]
    if os.name != "nt":
        os.execv(command[0], command)
    return subprocess.call(command)


def main(arguments: "list[str]") -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Relief Planner needs Python 3.11 or later. This is " + sys.version.split()[0])
    first = arguments[0] if arguments else "--"
    if first in ("-h", "--help"):
        print(__doc__)
        return 0
    if first == "test":
        return test(arguments[1:])
    if first == "lint":
        return lint()
    return relief(["app", *arguments] if first.startswith("-") else arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
