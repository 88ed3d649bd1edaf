"""SHIM"""

# ruff: noqa
# fmt: off
from tests.files.importing.samples import written as written
__all__ = ['written']
