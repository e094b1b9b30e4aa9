import pytest

from solver.warm import warm


@pytest.fixture(scope="session", autouse=True)
def _warm_kernels():
    """No test should depend on whether the kernels were already on disk."""
    warm()
