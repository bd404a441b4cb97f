"""The public part of `reports`: an analysis as a file."""

from tocsin_app.reports.document import html_report
from tocsin_app.reports.spreadsheet import workbook

__all__ = ["html_report", "workbook"]
