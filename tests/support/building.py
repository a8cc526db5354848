# SPDX-License-Identifier: GPL-3.0-or-later
"""Building the project again, as someone else would."""

import os
import subprocess

JOBS = str(os.cpu_count())


def bare_environment(**more):
    """Without what ./run sets, so that nothing of this checkout is seen."""
    return {
        key: value
        for key, value in os.environ.items()
        if key not in ("PYTHONPATH", "GRC_BLOCKS_PATH", "HILBERT_BUILD")
    } | more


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
