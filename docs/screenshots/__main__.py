import argparse
import pkgutil
import tempfile
from importlib import import_module
from pathlib import Path

from playwright.sync_api import sync_playwright

from docs.screenshots.camera import Camera
from tests.browser.harness import Server, launch


def main() -> None:
    names = [each.name for each in pkgutil.iter_modules([str(Path(__file__).parent)])]
    modules = {name: import_module(f"docs.screenshots.{name}") for name in names if name[0] != "_"}
    takes = {name.replace("_", "-"): m.take for name, m in modules.items() if hasattr(m, "take")}
    parser = argparse.ArgumentParser("python -m docs.screenshots", description="Remake pictures.")
    parser.add_argument("name", nargs="?", choices=takes, help="one page's pictures, not all")
    wanted = parser.parse_args().name
    for name in [wanted] if wanted else takes:
        with sync_playwright() as playwright, tempfile.TemporaryDirectory() as folder:
            server = Server(folder).start()
            try:
                camera = Camera(name, server, launch(playwright))
                takes[name](camera)
            finally:
                server.kill()
        if camera.outside:
            raise SystemExit(f"The app asked for an outside address: {camera.outside[0]}")


main()
