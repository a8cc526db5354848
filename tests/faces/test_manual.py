# SPDX-License-Identifier: GPL-3.0-or-later
"""The manual's samples run, in the order and in the folder that a reader would run them."""

import re
import shlex
import subprocess
import sys

import pytest
from support import ROOT
from support.command import PROGRAM

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
SAMPLE = re.compile(r"^```(python|console)\n(.*?)^```", re.MULTILINE | re.DOTALL)
PRINTOUT = re.compile(r"^print\(.*\)\n```\n\n```text\n([^`]*)```", re.MULTILINE)
WARNING = re.compile(r" :(warning|error): |Warning: ")  # from GNU Radio's log, or from Python


def run(command, folder):
    result = subprocess.run(
        command,
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
        timeout=300,
    )
    assert result.returncode == 0, result.stdout
    assert not WARNING.search(result.stdout), result.stdout
    return result.stdout


@pytest.mark.parametrize(
    "page", [page for page in PAGES if SAMPLE.search(page.read_text())], ids=lambda page: page.name
)
def test_the_samples_run_and_print_what_the_page_says(page, tmp_path):
    """A comment or a text block after a print, and a line after a command, is its output."""
    samples = SAMPLE.findall(page.read_text())
    for kind, text in samples:
        for command, shown in (
            re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", text, re.MULTILINE)
            if kind == "console"
            else ()
        ):
            printed = run(
                [
                    "bash",
                    "-eo",
                    "pipefail",
                    "-c",
                    command.replace("gr_hilbert", shlex.join(PROGRAM)),
                ],
                tmp_path,
            )
            assert shown in printed
    program = "\n".join(text for kind, text in samples if kind == "python")
    printed = run([sys.executable, "-c", program], tmp_path).splitlines()
    assert [
        line
        for line in re.findall(r"^print\(.*\)  # (.*)", program, re.MULTILINE)
        if line not in printed
    ] == []
    for shown in PRINTOUT.findall(page.read_text()):
        assert shown.strip() in "\n".join(printed)


def test_a_sample_that_tunes_beyond_its_range_would_fail(tmp_path):
    sample = "hilbert.downconverter_fc(48000, 12000, 8000, 4).set_center_freq(23000)"
    with pytest.raises(AssertionError, match="outside the tuning range"):
        run([sys.executable, "-c", f"from gnuradio import hilbert; {sample}"], tmp_path)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", line).replace(" ", "-") for line in headings]
