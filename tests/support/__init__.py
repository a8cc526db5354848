# SPDX-License-Identifier: GPL-3.0-or-later
"""What the tests share."""

import os
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("HILBERT_BUILD", ROOT / "build-run"))
