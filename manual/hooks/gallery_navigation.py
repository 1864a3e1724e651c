"""List the gallery's pages in the navigation, under the headings and in the order of its index."""

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig

_FOLDER = "docs/gallery"
_INDEX = f"{_FOLDER}/README.md"


def on_config(config: MkDocsConfig) -> None:
    index = (Path(config.config_file_path).parent / _INDEX).read_text(encoding="utf-8")
    entries: list[object] = [_INDEX]
    for section in index.split("\n## ")[1:]:
        heading = section.partition("\n")[0]
        if pages := re.findall(r"\]\(([\w-]+\.md)\)", section):
            entries.append({heading: [f"{_FOLDER}/{page}" for page in pages]})
    config.nav[config.nav.index({"Gallery": _INDEX})] = {"Gallery": entries}
