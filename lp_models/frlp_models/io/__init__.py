"""Files: JSON, tables and the user's scripts."""
