"""Ranges and sums to inf, as docs/format-endless.md has them. Start reading at `forms.py`."""
