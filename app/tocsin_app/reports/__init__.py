"""Reports and exports: HTML, workbooks, CSV and text, the same in every interface."""
