# SPDX-License-Identifier: GPL-3.0-or-later
"""In a conda environment, nothing of the system's is used, and no build is mixed with another."""

import os
import re
import sys
from pathlib import Path

import pytest
from gnuradio.hilbert import hilbert_python
from support import BUILD, ROOT
from support.building import attempt, bare_environment, cached, call, on_the_system

pytestmark = pytest.mark.builds

CONDA = cached("HILBERT_CONDA")
in_conda = pytest.mark.skipif(not CONDA, reason="needs an environment made from environment.yml")
GLIBC = re.compile(r"(ld-linux.*|lib(c|dl|m|pthread|resolv|rt|util))\.so")


def foreign(paths):
    ours = (Path(CONDA).resolve(), ROOT, BUILD)
    return {p for p in paths if not any(Path(p).resolve().is_relative_to(each) for each in ours)}


@in_conda
@pytest.mark.skipif(sys.platform != "linux", reason="needs ldd")
def test_every_header_and_library_is_the_environments():
    headers = re.findall(r"^    (/.*)", call("ninja", "-C", BUILD, "-t", "deps"), re.MULTILINE)
    libraries = re.findall(r"=> (/.*) \(", call("ldd", hilbert_python.__file__))
    for wanted in ("gnuradio/block.h", "pybind11/pybind11.h", "hwy/highway.h", "Python.h"):
        assert any(header.endswith(wanted) for header in headers)
    assert any("libgnuradio-runtime" in library for library in libraries)
    assert foreign([sys.executable, *headers]) == set()
    assert [each for each in foreign(libraries) if not GLIBC.match(Path(each).name)] == []


@in_conda
def test_cmake_installs_into_the_environment_and_keeps_its_folder_for_it(tmp_path):
    call("cmake", "-S", ROOT, "-B", tmp_path)
    assert cached("CMAKE_INSTALL_PREFIX", tmp_path) == CONDA
    packages = cached("HILBERT_GNURADIO_PACKAGES", tmp_path)
    installer = (tmp_path / "python/hilbert/cmake_install.cmake").read_text()
    assert f"/{os.path.relpath(packages, CONDA)}/gnuradio/hilbert" in installer

    outside = attempt("cmake", "-S", ROOT, "-B", tmp_path, env=bare_environment(CONDA_PREFIX=""))
    assert outside.returncode != 0
    assert f"belongs to the GNU Radio of {CONDA}" in " ".join(outside.stdout.split())


def test_an_environment_without_gnu_radio_is_refused_by_run_and_by_cmake(tmp_path):
    (tmp_path / "conda-meta").mkdir()
    (tmp_path / "conda-meta/cmake-4.0.0-0.json").touch()
    active = bare_environment(CONDA_PREFIX=str(tmp_path), CONDA_DEFAULT_ENV="empty")
    (line,) = attempt(ROOT / "run", "demo", env=active, cwd=tmp_path).stdout.splitlines()
    lacking = set(re.search(r"lacks (.*);", line)[1].split())
    assert {"gnuradio", "libhwy", "pybind11"} <= lacking
    assert not {"cmake", "pytest"} & lacking

    said = attempt("cmake", "-S", ROOT, "-B", tmp_path / "build", env=active).stdout
    assert "has no GNU Radio" in " ".join(said.split())


@on_the_system
def test_a_base_environment_without_gnu_radio_leaves_the_system_in_use(tmp_path):
    active = bare_environment(CONDA_PREFIX=str(tmp_path), CONDA_DEFAULT_ENV="base")
    call("cmake", "-S", ROOT, "-B", tmp_path / "build", env=active)
    assert cached("Gnuradio_DIR", tmp_path / "build") == cached("Gnuradio_DIR")
    script = 'root=$0; source "$root/tools/setup.sh"; echo "$build"'
    assert call("bash", "-c", script, ROOT, env=active).strip() == str(ROOT / "build-run")
