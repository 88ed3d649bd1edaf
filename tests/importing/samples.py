"""SHIM"""

# ruff: noqa
# fmt: off
from tests.files.importing.samples import CROSSINGS as CROSSINGS
from tests.files.importing.samples import HEADINGS as HEADINGS
from tests.files.importing.samples import drawing as drawing
from tests.files.importing.samples import geojson as geojson
from tests.files.importing.samples import imported as imported
from tests.files.importing.samples import lengths as lengths
from tests.files.importing.samples import written as written
__all__ = ['CROSSINGS', 'HEADINGS', 'drawing', 'geojson', 'imported', 'lengths', 'written']
