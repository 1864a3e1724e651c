"""The search for a proof about an LP with indices. Start reading at `search.py`."""
