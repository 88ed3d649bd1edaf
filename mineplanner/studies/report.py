"""Moved."""

from mineplanner.studies.study_report import FORMATS as FORMATS
from mineplanner.studies.study_report import MAX_DATES_NAMED as MAX_DATES_NAMED
from mineplanner.studies.study_report import PAGE as PAGE
from mineplanner.studies.study_report import Listing as Listing
from mineplanner.studies.study_report import Report as Report
from mineplanner.studies.study_report import chance_text as chance_text
from mineplanner.studies.study_report import listing_table as listing_table
from mineplanner.studies.study_report import missed_text as missed_text
from mineplanner.studies.study_report import report_figure as report_figure
from mineplanner.studies.study_report import require_report_path as require_report_path
from mineplanner.studies.study_report import text_of as text_of
from mineplanner.studies.study_report import work_text as work_text
from mineplanner.studies.study_report import write_report as write_report
