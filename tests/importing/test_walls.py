"""SHIM"""

# ruff: noqa
# fmt: off
from tests.files.importing.samples import TEE as TEE
from tests.files.importing.samples import walls as walls
__all__ = ['TEE', 'walls']
