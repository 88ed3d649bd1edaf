"""SHIM"""

# ruff: noqa
# fmt: off
from mineplanner.files.exporting.data_table import Cell as Cell
from mineplanner.files.exporting.data_table import Column as Column
from mineplanner.files.exporting.data_table import Style as Style
from mineplanner.files.exporting.data_table import Styled as Styled
from mineplanner.files.exporting.data_table import Table as Table
from mineplanner.files.exporting.data_table import cell_text as cell_text
from mineplanner.files.exporting.data_table import styled as styled
from mineplanner.files.exporting.spreadsheets import write_csv as write_csv
from mineplanner.files.exporting.spreadsheets import write_xlsx as write_xlsx
__all__ = ['Cell', 'Column', 'Style', 'Styled', 'Table', 'cell_text', 'styled', 'write_csv', 'write_xlsx']
