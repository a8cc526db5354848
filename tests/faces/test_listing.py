# SPDX-License-Identifier: GPL-3.0-or-later
"""What the project says of itself to packagers and to CGRAN."""

import yaml
from gnuradio import hilbert
from support import ROOT
from support.building import cached
from support.command import succeed


def test_the_version_stands_in_one_place():
    """The packages' own versions are tested where they are built."""
    assert succeed("--version").stdout.split() == [b"gr_hilbert", hilbert.__version__.encode()]
    assert cached("CMAKE_PROJECT_VERSION") == hilbert.__version__
    for name in ("CMakeLists.txt", "pyproject.toml", ".conda/recipe.yaml"):
        text = (ROOT / name).read_text()
        assert "python/hilbert/__init__.py" in text
        assert hilbert.__version__ not in text


def test_the_manifest_has_the_fields_that_cgran_reads():
    header, description = (ROOT / "MANIFEST.md").read_text().split("---", 1)
    fields = yaml.safe_load(header)
    for name in ("tags", "author", "copyright_owner", "dependencies"):
        assert isinstance(fields[name], list)  # which CGRAN joins with commas
    assert all(isinstance(fields[name], str) for name in ("brief", "gr_supported_version"))
    assert description.strip()
