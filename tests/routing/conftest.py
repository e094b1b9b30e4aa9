import pytest

from solver.kernels import load_kernels
from solver.routing.walks import KERNELS


@pytest.fixture(scope="session", autouse=True)
def _route_kernels():
    load_kernels(*KERNELS)
