"""Lemmas with a place that is at no rational share of its domain, as 1/e is in [0, 1].

`places` finds them. Functions are proved with `enclosures`, and a ceiling after a `warp`.
docs/formats/format-domains.md has the rules.
"""
