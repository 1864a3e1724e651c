"""The search for a proof about an LP with ranges or sums to inf. Start reading at `search.py`."""
