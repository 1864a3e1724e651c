"""Rewrite docs/gallery/: python -m manual.gallery [all | NAME ...]

It runs the analyses that are named, and those whose model or command changed since their last run.
"""

import sys

from manual.gallery.analyses import GALLERY, every_analysis
from manual.gallery.pages import every_page
from manual.gallery.runs import is_stale, record, recorded_runs, rerun


def main(asked: list[str]) -> None:
    analyses = {analysis.name: analysis for analysis in every_analysis()}
    if unknown := set(asked) - {"all", *analyses}:
        sys.exit(f"the gallery has no {min(unknown)}: choose all, or from {', '.join(analyses)}")

    runs = {name: run for name, run in recorded_runs().items() if name in analyses}
    record(runs)
    for name, analysis in analyses.items():
        if "all" in asked or name in asked or is_stale(analysis, runs):
            runs[name] = rerun(analysis)
            record(runs)  # at once, so that Ctrl-C loses one run at most
            print(runs[name].verdict, flush=True)

    for path, text in every_page(runs).items():
        path.write_text(text, encoding="utf-8")
    for path in [*GALLERY.glob("*.md"), *GALLERY.glob("plots/*.png")]:
        if path.stem not in {"README", *analyses}:
            path.unlink()


if __name__ == "__main__":
    main(sys.argv[1:])
