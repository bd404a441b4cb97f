"""Results as tables and text, for the dashboard, the reports and the command line alike."""
