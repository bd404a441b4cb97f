"""Cards, tables and buttons, for the pages and the side panel alike."""
