import html
import json
import os
import re
import shutil
import subprocess
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

from front_door.reports.hostile_model import NAME

# Measures the reports from outside, since they may run no script of their own.
PROBE = """<!DOCTYPE html><link rel="icon" href="data:,"><pre></pre>
<iframe src="wide.html" width="700"></iframe><iframe src="hostile.html" width="700"></iframe>
<script>
onload = () => document.querySelector("pre").textContent = JSON.stringify([0, 1].map(k => {
  const page = frames[k].document, all = tag => [...page.querySelectorAll(tag)];
  const box = element => element.getBoundingClientRect();
  return {
    stacked: all("mfrac").map(f => box(f.children[0]).bottom <= box(f.children[1]).top),
    limits: all("msubsup").map(i => box(i.children[2]).top < box(i.children[1]).top),
    overflow: all("dd, html").some(e => e.scrollWidth > e.clientWidth + 1),
    images: all("img").map(image => image.naturalWidth > 0),
    loaded: frames[k].performance.getEntriesByType("resource").map(entry => entry.name),
    markup: all("i, script, merror").length,
    text: page.body.textContent.replaceAll("\\u00a0", " "),
  };
}));
</script>"""
FLAGS = [
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    *(["--no-sandbox"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
]


@pytest.fixture
def served(cli):
    """The address of the current folder, and the paths that were asked of it."""
    asked = []

    class Handler(SimpleHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", asked
        server.shutdown()


@pytest.mark.long
@pytest.mark.skipif(not shutil.which("chromium"), reason="needs chromium")
def test_chromium_typesets_the_page_and_loads_nothing_else(report, served, tmp_path):
    for kind in "wide", "hostile":
        Path(f"{kind}.html").write_text(report(kind, "html"), encoding="utf-8")
    Path("probe.html").write_text(PROBE)
    address, asked = served
    profile = f"--user-data-dir={tmp_path / 'profile'}"
    command = ["chromium", *FLAGS, profile, "--dump-dom", f"{address}/probe.html"]
    dom = subprocess.run(command, capture_output=True, encoding="utf-8", check=True, timeout=300)
    wide, hostile = json.loads(html.unescape(re.search("<pre>(.*?)</pre>", dom.stdout, re.S)[1]))
    assert sorted(asked) == ["/hostile.html", "/probe.html", "/wide.html"]
    assert len(wide["stacked"]) > 10 and all(wide["stacked"])
    assert len(wide["limits"]) == 8 and all(wide["limits"])
    assert not wide["overflow"]
    for page in wide, hostile:
        assert (page["images"], page["loaded"], page["markup"]) == ([True], [], 0)
    for kind in "model", "f", "ratio", "c", "p", "[one]", "*two":
        assert f"{kind} {NAME}" in hostile["text"]


def test_the_page_refers_to_nothing_outside_itself(report):
    page = report("hostile", "html")
    assert {link[:5] for link in re.findall(r'(?:src|href)="([^"]*)"', page)} == {"data:"}
    assert not re.search(r"url\(|@import|<script|<i>", page)
    assert html.escape(NAME) in page
