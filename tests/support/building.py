# SPDX-License-Identifier: GPL-3.0-or-later
"""Building the project again, as someone else would."""

import json
import os
import re
import shlex
import subprocess

import pytest

from . import BUILD

JOBS = str(os.cpu_count())


def bare_environment(**more):
    """Without what ./run sets, so that nothing of this checkout is seen."""
    return {
        key: value
        for key, value in os.environ.items()
        if key not in ("PYTHONPATH", "GRC_BLOCKS_PATH", "HILBERT_BUILD")
    } | more


def cached(name, folder=BUILD):
    """One of CMake's settings for a build, or nothing."""
    cache = folder / "CMakeCache.txt"
    text = cache.read_text() if cache.exists() else ""
    return "".join(re.findall(rf"^{name}:\w+=(.*)", text, re.MULTILINE))


on_the_system = pytest.mark.skipif(
    bool(cached("HILBERT_CONDA")), reason="needs the system's GNU Radio, not a conda environment's"
)


def attempt(*words, env=None, **how):
    return subprocess.run(
        [str(word) for word in words],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=env or bare_environment(),
        check=False,
        **how,
    )


def call(*words, **how):
    result = attempt(*words, **how)
    assert result.returncode == 0, result.stdout[-6000:]
    return result.stdout


def compile_again(target, *options, compiler=None):
    """Checks a target's sources as the build does, with `options` first."""
    commands = json.loads((BUILD / "compile_commands.json").read_text())
    entries = [entry for entry in commands if f"/{target}.dir/" in entry["command"]]
    assert entries
    for entry in entries:
        own, *words = shlex.split(entry["command"])
        words[words.index("-o") + 1] = os.devnull
        call(compiler or own, *options, *words, "-fsyntax-only", cwd=entry["directory"])
