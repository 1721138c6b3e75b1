"""Runs the Python blocks of the manual. A text block right after one shows how its output begins."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
FENCE = re.compile(r"^```(\w*) ?(\S*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
PAGES = {p.name: FENCE.findall(p.read_text("utf-8")) for p in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}


@pytest.mark.parametrize("page", sorted(p for p, blocks in PAGES.items() if any(b[0] == "python" for b in blocks)))
def test_examples(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for _, file, text in (block for blocks in PAGES.values() for block in blocks):
        if file:  # as in "csv held.csv", which the examples of every page may read
            Path(file).write_text(text, "utf-8")
    blocks, names = PAGES[page], {}
    for (language, _, code), after in zip(blocks, [*blocks[1:], ("", "", "")], strict=True):
        if language == "python":
            if "BestSubset" in code:
                pytest.importorskip("sklearn")
            exec(code, names)  # noqa: S102 - the manual's own
            printed = capsys.readouterr().out
            assert after[0] != "text" or printed.startswith(after[2])
