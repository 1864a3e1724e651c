"""What builds the manual: the hooks of MkDocs, and the writer of the gallery. It is not shipped."""
