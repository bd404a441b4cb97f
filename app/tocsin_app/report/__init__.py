"""An analysis as a file, for people who will not open the dashboard."""

from tocsin_app.report.document import html_report
from tocsin_app.report.spreadsheet import workbook

__all__ = ["html_report", "workbook"]
