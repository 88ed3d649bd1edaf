import pytest

from tests.files.importing.samples import drawing, written


@pytest.fixture
def csv(tmp_path):
    return lambda text, encoding="utf-8", name="mine.csv": written(tmp_path / name, text, encoding)


@pytest.fixture
def dxf(tmp_path):
    return lambda draw, **options: drawing(tmp_path / "mine.dxf", draw, **options)
