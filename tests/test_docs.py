"""Every example in the docs runs, and prints what the page shows. "..." stands for any text."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from helpers import ROOT, write

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w+) ?(\S*)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def run_console(text):
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    examples = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", text, re.MULTILINE)
    script = "".join(f"{command} 2>errors || cat errors\nprintf '\\f'\n" for command, _ in examples)
    output = subprocess.run(["bash", "-c", script], env=environment, capture_output=True, text=True).stdout
    for (command, expected), found in zip(examples, output.split("\f")[:-1], strict=True):
        assert doctest.OutputChecker().check_output(expected, found, doctest.ELLIPSIS), f"{command}\n{found}"


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page):
    text = page.read_text()
    for language, name, body in BLOCK.findall(text):
        if name:
            write(name, body)
        elif language == "console":
            run_console(body)
        elif language == "pycon":
            example = doctest.DocTestParser().get_doctest(body, {}, page.name, str(page), 0)
            assert doctest.DocTestRunner().run(example).failed == 0
        else:
            # Installing and starting a cluster: CI and the cluster test do those.
            assert language == "sh"
    for link in re.findall(r"\]\(([^)#:]+)\)", text):
        assert (page.parent / link).exists(), link
