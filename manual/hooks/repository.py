"""Give the site the layout of the repository, so that one relative link works in both.

Every page goes by its path from the repository's root. A file outside docs/ joins the site if the
navigation lists it or a page links to it. If it does not exist, MkDocs reports the link.
"""

import posixpath
import re
from collections.abc import Iterator
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.plugins import event_priority
from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).parents[2]
_LINK = re.compile(r"\]\(([^)#:\s]+)[#)]")
_LANGUAGES = {".py": "python", ".toml": "toml", ".yml": "yaml", ".v": "coq", ".cff": "yaml"}
_UNSEARCHED = "---\nsearch:\n  exclude: true\n---\n"


class Listing(File):
    """A source file, as a page of highlighted code. A browser would only download the file."""

    def __init__(self, path: str, config: MkDocsConfig) -> None:
        super().__init__(path, None, config.site_dir, False, dest_uri=f"{path}.html")
        self.inclusion = InclusionLevel.NOT_IN_NAV
        code = (ROOT / path).read_text(encoding="utf-8")
        language = _LANGUAGES[Path(path).suffix]
        self.content_string = f"{_UNSEARCHED}# `{path}`\n\n``````{language}\n{code}``````\n"

    def is_documentation_page(self) -> bool:
        return True


@event_priority(100)  # before any plugin looks at the files
def on_files(files: Files, config: MkDocsConfig) -> Files:
    own = [file for file in files if file.src_dir == config.docs_dir]
    of_the_theme = [file for file in files if file.src_dir != config.docs_dir]
    paths = [f"docs/{file.src_uri}" for file in own]
    paths += [page.name for page in ROOT.glob("*.md")]
    linked = {target for path in paths if path.endswith(".md") for target in _links_in(path)}
    return Files([*of_the_theme, *(_file(path, config) for path in sorted({*paths, *linked}))])


def _links_in(page: str) -> Iterator[str]:
    for link in _LINK.findall((ROOT / page).read_text(encoding="utf-8")):
        target = posixpath.normpath(posixpath.join(posixpath.dirname(page), link))
        if not target.startswith(("..", "/")) and (ROOT / target).is_file():
            yield target


def _file(path: str, config: MkDocsConfig) -> File:
    if Path(path).suffix in _LANGUAGES:
        return Listing(path, config)
    return File(path, str(ROOT), config.site_dir, config.use_directory_urls)
