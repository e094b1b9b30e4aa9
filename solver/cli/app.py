import os
import socket
import sys
import threading
import time
import webbrowser
from contextlib import suppress
from typing import Annotated

import typer

from solver.cli.console import say
from solver.model.errors import refusal
from solver.model.samples import APP_ROOT
from solver.runtime.hosting import (
    OSRM_VARIABLE,
    ROOM_VARIABLE,
    SHARED_VARIABLE,
    allowed_hosts,
    is_loopback,
    is_room,
)

USUAL_PORTS = range(8501, 8601)
# The addresses that stand for all of this computer's, each with its own way in.
_EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1", "": "127.0.0.1"}
# Windows and macOS let two servers share a port by these addresses, and one then hides the other.
_OVERLAPPING = {"0.0.0.0": "127.0.0.1", "127.0.0.1": "0.0.0.0"}


def app(
    host: Annotated[
        str | None,
        typer.Option(metavar="H", help="Address to listen on. 0.0.0.0 lets others in."),
    ] = None,
    port: Annotated[
        int | None,
        typer.Option(metavar="P", min=1, max=65535, help="Default: 8501, or the next free one."),
    ] = None,
    osrm_url: Annotated[
        str | None,
        typer.Option(metavar="URL", envvar=OSRM_VARIABLE, help="An OSRM server for road times."),
    ] = None,
    shared: Annotated[
        bool, typer.Option("--shared", help="Others use this server through a proxy or tunnel.")
    ] = False,
    allow_host: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="A name that browsers may use for it. Repeat for more."),
    ] = None,
    room: Annotated[
        bool,
        typer.Option("--room", help="Let other machines in, to an exercise's tables and display."),
    ] = False,
    browser: Annotated[bool, typer.Option(help="Open a browser, when run from a terminal.")] = True,
) -> None:
    """Start the dashboard."""
    if osrm_url:
        from solver.files.road_times import table_url

        table_url(osrm_url)
        os.environ[OSRM_VARIABLE] = osrm_url
    if shared:
        os.environ[SHARED_VARIABLE] = "1"
    if room:
        os.environ[ROOM_VARIABLE] = "1"
    if host is None:
        host = "0.0.0.0" if room else "127.0.0.1"
    if is_room() and not is_loopback(host) and host not in _EVERYWHERE:
        problem = f"On {host} alone, this computer would be taken for a guest too."
        raise refusal(problem, "Leave out --host with --room.")
    port = _free_port(host, port)
    opens = browser and (is_loopback(host) or is_room()) and sys.stdout.isatty()
    threading.Thread(target=_announce, args=(host, port, opens), daemon=True).start()
    _serve(host, port, allowed_hosts(host, allow_host or []))


def _serve(host: str, port: int, names: list[str]) -> None:
    """Streamlit runs in this process, so that however it ends, no server is left behind."""
    from streamlit import net_util
    from streamlit.web import cli

    # Streamlit asks an outside service for this when a page from another origin calls.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    options = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",
        "browser.gatherUsageStats": "false",
        "logger.hideWelcomeMessage": "true",
    }
    # The other settings come from .streamlit/config.toml beside app.py.
    flags = [f"--{key}={value}" for key, value in options.items()]
    flags += [f"--server.allowedHosts={name}" for name in names]
    cli.main(["run", str(APP_ROOT / "app.py"), *flags], "streamlit", standalone_mode=False)


def _free_port(host: str, wanted: int | None) -> int:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    reason = None
    for port in [wanted] if wanted else USUAL_PORTS:
        try:
            socket.create_server((host, port), family=family).close()
            if sys.platform != "linux" and host in _OVERLAPPING:
                with socket.socket() as probe:  # It does not listen, which would wake a firewall.
                    probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, os.name != "nt")
                    probe.bind((_OVERLAPPING[host], port))
        except (OSError, TypeError) as error:
            reason = str(getattr(error, "strerror", error)).partition(" (while")[0]
        else:
            return port
    raise refusal(
        f"Cannot listen on {host}, port {wanted or USUAL_PORTS[0]}: {reason}.",
        "Choose another --port, or a --host that is an address of this computer.",
    )


def _announce(host: str, port: int, opens: bool) -> None:
    local = _EVERYWHERE.get(host, host)
    while True:
        with suppress(OSError):
            socket.create_connection((local, port), 1).close()
            break
        time.sleep(0.1)
    url = f"http://[{local}]:{port}" if ":" in local else f"http://{local}:{port}"
    say(f"Relief Planner is at {url}  (Ctrl-C stops it)")
    if is_room():
        say("Other machines get only an exercise's tables and its display.")
    elif not is_loopback(host):
        say(f"It is shared: anyone who can reach port {port} of this computer can use it.")
    if opens:
        webbrowser.open(url)
