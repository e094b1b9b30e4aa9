import pytest

from solver.workspace.database import Database
from solver.workspace.store import Store


@pytest.fixture
def db(tmp_path):
    return Database(tmp_path)


@pytest.fixture
def store(db):
    return Store.create(db)
