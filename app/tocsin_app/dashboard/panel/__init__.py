"""The side panel: the data, the periods and the settings."""
