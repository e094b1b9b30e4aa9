"""Run Relief Planner from a checkout, making its environment first when needed.

python3 run.py [--host H] [--port P]   the dashboard
python3 run.py test [PYTEST OPTIONS]   the tests
python3 run.py lint                    ruff, mypy and Biome
python3 run.py wheels                  fill the folder `wheels`, to install with no network
python3 run.py COMMAND ...             any `relief` command, such as `solve`
"""

import hashlib
import os
import platform
import re
import shutil
import signal
import subprocess
import sys
import venv
from pathlib import Path

OLDEST_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
WHEELS = ROOT / "wheels"
BIOME = "@biomejs/biome@2.6.11"
# What pip says, and what it means. With no network it also finds no version, so that comes last.
CAUSES = {
    "No space left|Errno 28|WinError 112|quota exceeded": "The disk is full. Free about 2 GB.",
    "Long Path|WinError 206": "Its paths are too long for Windows. Move this folder nearer C:\\.",
    "Permission denied|WinError (5|32)\\b": "A file is in use or protected. Close other copies.",
    "CERTIFICATE_VERIFY_FAILED": "A proxy's certificate is not trusted. Name it in PIP_CERT.",
    "Connection|ProxyError|[Tt]imed out": "The packages cannot be reached. Check the network.",
}


def prepare(requirements: str) -> None:
    """Install the requirements unless these very ones are there. Later starts need no network."""
    stamp = ENVIRONMENT / (requirements + ".installed")
    listed = b"".join(path.read_bytes() for path in sorted(ROOT.glob("requirements*.txt")))
    digest = hashlib.sha256(listed).hexdigest()
    if PYTHON.exists() and stamp.exists() and stamp.read_text() == digest:
        return
    offline = WHEELS.is_dir() and requirements == "requirements.txt"
    make_environment()
    source = "from the folder `wheels`" if offline else "from the network"
    print(f"Installing into .venv {source}. This takes a few minutes, once.", flush=True)
    pip("install", "-r", requirements, *(["--no-index", "--find-links", "wheels"] * offline))
    stamp.write_text(digest)


def make_environment() -> None:
    if PYTHON.exists() and not python("-c", "import pip", quiet=True):
        return
    print("Making .venv", flush=True)
    try:
        venv.create(ENVIRONMENT, clear=True, with_pip=True, symlinks=os.name != "nt")
    except OSError as error:
        sys.exit(f"Could not make .venv: {error}")
    except (subprocess.CalledProcessError, SystemExit):
        sys.exit("Could not put pip in .venv. On Debian and Ubuntu, install python3-venv first.")


def make_wheels() -> int:
    make_environment()
    # Half a folder would be taken for a whole one.
    unfinished = WHEELS.with_suffix(".part")
    pip("download", "-r", "requirements.txt", "--dest", unfinished.name)
    shutil.rmtree(WHEELS, ignore_errors=True)
    unfinished.rename(WHEELS)
    print(f"The folder `wheels` is ready for {this_computer()}.")
    print("Copy the project there with it and without .venv, and run `python3 run.py`.")
    return 0


def pip(*arguments: str) -> None:
    """Its progress and complaints are shown as they come. A failure ends with its cause."""
    command = [str(PYTHON), "-m", "pip", *arguments, "--disable-pip-version-check"]
    complaints = ""
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, errors="replace") as process:
        for line in process.stderr or ():
            print(line, end="", file=sys.stderr, flush=True)
            complaints += line
    if process.returncode:
        sys.exit(f"\nThe {arguments[0]} failed. {cause(complaints, '--no-index' in arguments)}")


def cause(complaints: str, offline: bool) -> str:
    for sign, meaning in CAUSES.items():
        if re.search(sign, complaints):
            return f"{meaning} Then run this again."
    if not (missing := re.search(r"No matching distribution found for ([\w.-]+)", complaints)):
        return "The cause is in pip's last lines, above."
    if offline:
        return (
            f"The folder `wheels` has no {missing[1]} for {this_computer()}. Make it again on "
            "such a computer, or delete it to install from the network."
        )
    return (
        f"{missing[1]} has no wheel for {this_computer()}. docs/installing.md lists the systems "
        "and Pythons that have them all. To change Python, delete .venv first."
    )


def this_computer() -> str:
    """With the Python of .venv, which may not be the one that runs this."""
    asked = [str(PYTHON), "-c", "import sys; print(*sys.version_info[:2], sep='.', end='')"]
    system = platform.system().replace("Darwin", f"macOS {platform.mac_ver()[0]}")
    return f"Python {subprocess.check_output(asked, text=True)} on {system} ({platform.machine()})"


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
    # Ctrl-C reaches both of us. The command answers it, and may first save its best plan.
    signal.signal(signal.SIGINT, lambda *_: None)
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
    if first == "wheels":
        return make_wheels()
    if first == "lint":
        return lint()
    return relief(["app", *arguments] if first.startswith("-") else arguments)


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)
