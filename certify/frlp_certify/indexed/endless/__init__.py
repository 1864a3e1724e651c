"""Ranges and sums to inf, as format-endless.md has them. Start reading at `forms.py`."""
