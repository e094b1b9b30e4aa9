"""What the operator of a dashboard server decides, and its visitors do not."""

import ipaddress
import os

OSRM_VARIABLE = "RELIEF_OSRM_URL"
SHARED_VARIABLE = "RELIEF_SHARED"


def is_loopback(host: str | None) -> bool:
    try:
        return host == "localhost" or ipaddress.ip_address(host or "").is_loopback
    except ValueError:
        return False


def is_shared(listening_on: str | None) -> bool:
    """Whether people other than the operator may reach a server that listens on this address."""
    return not is_loopback(listening_on) or os.environ.get(SHARED_VARIABLE, "") not in ("", "0")
