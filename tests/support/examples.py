# SPDX-License-Identifier: GPL-3.0-or-later
"""Compiling the examples with grcc, and running them in processes of their own."""

import functools
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest
import yaml

from . import ROOT
from .signals import db, lines

EXAMPLES = ROOT / "examples"
NAMES = sorted(path.stem for path in EXAMPLES.glob("*.grc"))
COUNT = 12_000


def saved(name):
    return yaml.safe_load((EXAMPLES / f"{name}.grc").read_text())


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return f"tcp://127.0.0.1:{free.getsockname()[1]}"


@functools.cache
def _cache():
    return tempfile.TemporaryDirectory(prefix="cache")


def environment(folder):
    """A home of its own. Companion's cache of all blocks takes seconds to make, and is shared."""
    if not (cache := Path(folder, ".cache")).exists():
        cache.symlink_to(_cache().name)
    paths = os.pathsep.join([os.environ.get("PYTHONPATH", ""), str(ROOT / "tests")])
    return os.environ | {"HOME": str(folder), "QT_QPA_PLATFORM": "offscreen", "PYTHONPATH": paths}


@functools.cache
def _compiled():
    folder = tempfile.TemporaryDirectory(prefix="examples")
    grcc(folder.name, *EXAMPLES.glob("*.grc"))
    return folder


def compiled():
    """The folder of every example as it is shipped, devices and all."""
    return Path(_compiled().name)


def grcc(folder, *paths):
    subprocess.run(
        [sys.executable, shutil.which("grcc"), "-o", folder, *paths],
        env=environment(folder),
        check=True,
        capture_output=True,
    )


def probe(folder, name, *words, count=COUNT, devices=None):
    out = folder / f"{name}.npz"
    command = [
        sys.executable,
        ROOT / "tests/faces/probe.py",
        folder / f"{name}.py",
        str(count),
        out,
        *words,
    ]
    env = environment(folder) | (devices.environment() if devices else {})
    result = subprocess.run(
        command, env=env, capture_output=True, text=True, timeout=120, check=False
    )
    assert result.returncode == 0, result.stderr
    return {
        key: samples[count // 2 :] if key in words else samples
        for key, samples in np.load(out).items()
    }


def assert_tones(outputs, expected, window=None):
    for name, tones in expected.items():
        levels = np.abs(lines(outputs[name][:window], *(freq / 48000 for freq in tones)))
        for level, wanted in zip(levels, tones.values(), strict=True):
            assert level == pytest.approx(wanted, rel=0.02) if wanted else db(level) < -79, name
