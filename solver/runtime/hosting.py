"""What the operator of a dashboard server decides, and its visitors do not."""

import ipaddress
import os
import socket

OSRM_VARIABLE = "RELIEF_OSRM_URL"
SHARED_VARIABLE = "RELIEF_SHARED"
ROOM_VARIABLE = "RELIEF_ROOM"
_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vmware", "vbox", "virtual", "utun", "tun")


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def is_shared(listening_on: str | None) -> bool:
    """Whether people other than the operator may reach a server that listens on this address."""
    return not is_loopback(listening_on) or _is_set(SHARED_VARIABLE)


def is_room() -> bool:
    """Whether other machines get only an exercise's tables and its display."""
    return _is_set(ROOM_VARIABLE)


def network_addresses(listening_on: str) -> list[str]:
    """This computer's addresses for others on its networks, with virtual ones last."""
    import psutil

    if listening_on not in ("", "0.0.0.0", "::"):
        return [f"[{listening_on}]" if ":" in listening_on else listening_on]
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (name.lower().startswith(_VIRTUAL), each.address.startswith("169.254."), each.address)
        for name, addresses in psutil.net_if_addrs().items()
        for each in addresses
        if name in up and each.family == socket.AF_INET and not is_loopback(each.address)
    ]
    return [address for *_, address in sorted(found)]


def allowed_hosts(listening_on: str, given: list[str]) -> list[str]:
    """What a browser may call the server, so that no other site can point its own name at it.

    A shared server takes any name unless some are `given`. It cannot know what a proxy, a router
    or a hotspot that starts later will call it, and it fetches no address for its visitors.
    """
    if is_shared(listening_on) and not given:
        return []
    own = (address.strip("[]") for address in network_addresses(listening_on))
    return [*given, "localhost", "127.0.0.1", "::1", *own]


def _is_set(variable: str) -> bool:
    return os.environ.get(variable, "") not in ("", "0")
