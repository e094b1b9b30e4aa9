import gc
import os
import signal

import pytest

# Before NumPy loads. The tests keep every core busy, and its idle threads would spin.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# The usual threshold has Python look through all the libraries' objects again and again.
gc.set_threshold(20_000, 10, 10)
# A shell starts a background job with Ctrl-C ignored, and the tests' children would inherit that.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)

# On a first run, the tests in this folder go ahead while the kernels compile.
WITHOUT_KERNELS = "files"


def _folder(item):
    return item.path.parent.name


def pytest_collection_modifyitems(items):
    """Each process gets an equal slice. The first begins with the slowest tests, and the second
    with those that need no kernels.
    """
    second = len(items) // int(os.environ.get("PYTEST_XDIST_WORKER_COUNT", "1"))
    ahead = [item for item in items if _folder(item) == WITHOUT_KERNELS]
    others = [item for item in items if _folder(item) != WITHOUT_KERNELS]
    others.sort(key=lambda item: _folder(item) != "browser")
    items[:] = others[:second] + ahead + others[second:]
    gc.freeze()


@pytest.fixture(scope="session")
def warm_kernels():
    from solver.warm import warm

    warm()


@pytest.fixture(scope="module", autouse=True)
def _kernels_if_needed(request):
    """No test should depend on whether the kernels were already on disk."""
    if _folder(request) != WITHOUT_KERNELS:
        request.getfixturevalue("warm_kernels")
