import pytest

from sheet_files import Plant


@pytest.fixture
def plant(tmp_path):
    return Plant(tmp_path)
