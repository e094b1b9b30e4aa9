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
    """Each process starts on a slice of this list, and the slowest tests must not come last."""
    items.sort(key=lambda item: {"browser": 0, WITHOUT_KERNELS: 2}.get(_folder(item), 1))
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
