"""Reports on a verified certificate: one content model, and a renderer for each format."""
