"""The files that can be imported, by their extensions. Light, so that the window can ask at once."""

from pathlib import Path

DRAWING_SUFFIXES = (".dxf", ".str", ".geojson", ".json", ".gpkg", ".shp", ".kml", ".kmz", ".zip")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
DRAWING_FORMATS = "DXF, Surpac strings, GeoJSON, GeoPackage, shapefile, KML"
TABLE_FORMATS = "CSV, TSV, TXT, XLSX, XLS, ODS"
# The files that lie beside a shapefile, and are read with it.
SHAPEFILE_PARTS = (".shx", ".dbf", ".prj", ".cpg")

_SURVEY = "a cave survey ({}); export its centre line as DXF"
_VULCAN = "a Vulcan design database; export the centre lines from Vulcan as DXF, or as CSV with one point a row"
_DATAMINE = "a Datamine file; export the strings from Studio as DXF, or as CSV with one point a row"
# What each format that cannot be read is, and what to export in its place.
CLOSED_FORMATS = {
    ".dwg": "a DWG drawing; save it from CAD as DXF",
    ".dgn": "a MicroStation drawing; export it from MicroStation as DXF",
    ".duf": "a Deswik drawing; export the centre lines from Deswik.CAD as DXF, or as CSV with one point a row",
    ".dcf": "a Deswik project; export the centre lines from Deswik.CAD as DXF, or as CSV with one point a row",
    ".vsm": "a Ventsim model; export its airways' centre lines from Ventsim as DXF",
    ".dm": _DATAMINE,
    ".dmx": _DATAMINE,
    ".isis": _VULCAN,
    ".dgd": _VULCAN,
    ".00t": "a Vulcan triangulation, which has no lines; export the centre lines from Vulcan as DXF",
    ".dtm": "a Surpac surface, which has no lines; import the string file (.str) of the centre lines",
    ".sdm": "a Surpac model; save the centre lines from Surpac as a text string file (.str)",
    ".mpp": "an MS Project plan; save its tasks from MS Project as an Excel workbook",
    ".pdf": "a PDF document; import the drawing or the table that it was made from",
    ".th": _SURVEY.format("Therion"),
    ".svx": _SURVEY.format("Survex"),
    ".3d": _SURVEY.format("Survex"),
    ".mak": _SURVEY.format("Compass"),
}


def is_importable(path: Path) -> bool:
    """Closed formats count too, since import says what to export in their place."""
    return path.suffix.lower() in (*DRAWING_SUFFIXES, *TABLE_SUFFIXES, *SHAPEFILE_PARTS, *CLOSED_FORMATS)
