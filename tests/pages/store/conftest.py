import pytest

from pages.components.store.database import Database
from pages.components.store.shelf import Shelf


@pytest.fixture
def db(tmp_path):
    return Database(tmp_path)


@pytest.fixture
def shelf(db):
    return Shelf.create(db)
