# SPDX-License-Identifier: GPL-3.0-or-later
"""Each way of installing, tried away from the checkout."""

import contextlib
import shutil
import sys
from pathlib import Path

import pytest
from gnuradio import hilbert
from support import BUILD, ROOT
from support.building import JOBS, attempt, bare_environment, call, compile_again, on_the_system

pytestmark = pytest.mark.builds


def try_out(prefix, python, folder, packages=None):
    """Runs the demo, and compiles and loads a flowgraph."""
    assert "80.1 dB" in call(prefix / "bin/gr_hilbert", "demo", cwd=folder)
    assert call(prefix / "bin/gr_hilbert", "--version").split()[-1] == hilbert.__version__
    for name in ("/hilbert/py.typed", "/hilbert/hilbert_python.pyi", "-stubs/__init__.pyi"):
        assert (packages_under(prefix) / f"gnuradio{name}").is_file()
    found = {"GRC_BLOCKS_PATH": str(prefix / "share/gnuradio/grc/blocks"), "HOME": str(folder)} | (
        {"PYTHONPATH": str(packages)} if packages else {}
    )
    how = {"env": bare_environment(**found), "cwd": folder}
    call(
        python,
        shutil.which("grcc"),
        "-o",
        folder,
        shutil.copy(ROOT / "examples/skimmer.grc", folder),
        **how,
    )
    script = "import skimmer; print(skimmer.hilbert.__file__, skimmer.skimmer().rx.delay())"
    assert call(python, "-c", script, **how).splitlines()[-1].startswith(str(prefix))


def packages_under(prefix):
    return next(prefix.rglob("gnuradio/hilbert/__init__.py")).parents[2]


@contextlib.contextmanager
def manifest_kept():
    """An install by a test must not spoil the record of the user's own."""
    manifest = BUILD / "install_manifest.txt"
    before = manifest.read_bytes() if manifest.exists() else None
    try:
        yield
    finally:
        manifest.write_bytes(before) if before else manifest.unlink(missing_ok=True)


def test_cmake_installs_for_python_companion_and_cpp_and_uninstalls(tmp_path):
    prefix = tmp_path / "a prefix"
    with manifest_kept():
        call("cmake", "--install", BUILD, "--prefix", prefix)
        try_out(prefix, sys.executable, tmp_path, packages_under(prefix))
        assert not list(prefix.rglob("gnuradio/__init__.py"))

        call(
            "cmake",
            "-S",
            prefix / "share/doc/gr-hilbert/examples/cpp",
            "-B",
            tmp_path / "cpp",
            f"-DCMAKE_PREFIX_PATH={prefix}",
        )
        call("cmake", "--build", tmp_path / "cpp")
        assert "from 0.500 to 1.500" in call(tmp_path / "cpp/envelope")

        call("cmake", "--build", BUILD, "--target", "uninstall")
    assert [path for path in prefix.rglob("*") if not path.is_dir() or "hilbert" in path.name] == []


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="needs dpkg-dev")
@on_the_system
def test_the_debian_package_holds_a_working_module(tmp_path):
    with manifest_kept():
        call("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("*.deb")
    assert "libgnuradio-runtime3.10" in call("dpkg-deb", "--field", package, "Depends")
    assert call("dpkg-deb", "--field", package, "Version").strip() == hilbert.__version__
    call("dpkg-deb", "-x", package, tmp_path / "root")
    try_out(tmp_path / "root/usr", sys.executable, tmp_path, packages_under(tmp_path / "root"))


def environment_in(folder, *options):
    call(sys.executable, "-m", "venv", *options, folder / "venv")
    return folder / "venv/bin/python"


def pip(python, *words):
    call(python, "-m", "pip", *words, env=bare_environment(CMAKE_BUILD_PARALLEL_LEVEL=JOBS))


def test_a_wheel_installs_in_an_environment(tmp_path):
    python = environment_in(tmp_path, "--system-site-packages")
    pip(python, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT)
    pip(python, "install", *tmp_path.glob(f"gr_hilbert-{hilbert.__version__}-*.whl"))
    try_out(tmp_path / "venv", python, tmp_path)
    pip(python, "uninstall", "--yes", "gr-hilbert")
    assert not list((tmp_path / "venv").rglob("*hilbert*"))


@pytest.mark.soak
def test_pip_installs_from_a_git_url(tmp_path):
    python = environment_in(tmp_path, "--system-site-packages")
    pip(python, "install", f"git+{ROOT.as_uri()}")
    try_out(tmp_path / "venv", python, tmp_path)


@pytest.mark.soak
def test_run_works_from_a_fresh_clone_under_a_path_with_a_space(tmp_path):
    clone = tmp_path / "my radio" / "gr-hilbert"
    call("git", "clone", ROOT, clone)
    assert "80.1 dB" in call("./run", "demo", cwd=clone)
    assert call("./run", "python", "-c", "pass", cwd=clone) == ""
    call("./run", "install", tmp_path / "prefix", cwd=clone)
    try_out(tmp_path / "prefix", sys.executable, tmp_path, packages_under(tmp_path / "prefix"))
    call("./run", "uninstall", cwd=clone)
    assert not list((tmp_path / "prefix").rglob("*hilbert*"))
    assert call("git", "status", "--porcelain", cwd=clone) == ""


def refusal(folder, option):
    result = attempt("cmake", "-S", ROOT, "-B", folder / "build", option)
    assert result.returncode != 0
    return " ".join(result.stdout.split())


@pytest.mark.parametrize("variable", ["PYTHON_EXECUTABLE", "Python3_EXECUTABLE"])
def test_another_python_stops_the_configure_step(variable, tmp_path):
    said = refusal(tmp_path, f"-D{variable}={environment_in(tmp_path, '--without-pip')}")
    assert "cannot import GNU Radio" in said
    assert "--system-site-packages" in said


def test_another_pybind11_stops_the_configure_step(tmp_path):
    """A copy of the system's with other internals stands in for a newer release."""
    cache = (BUILD / "CMakeCache.txt").read_text().splitlines()
    package = Path(
        next(line for line in cache if line.startswith("pybind11_DIR:")).split("=", 1)[1]
    )
    shutil.copytree(package, tmp_path / "lib/cmake/pybind11")
    shutil.copytree(package.parents[2] / "include/pybind11", tmp_path / "include/pybind11")
    header = tmp_path / "include/pybind11/detail/internals.h"
    header.write_text("#define PYBIND11_INTERNALS_VERSION 99\n" + header.read_text())
    said = refusal(tmp_path, f"-Dpybind11_DIR={tmp_path}/lib/cmake/pybind11")
    assert "is not GNU Radio's" in said
    assert "gnuradio-config-info --pybind" in said


@pytest.mark.parametrize("version", ["0.16.0", "1.0.2"])
def test_an_old_highway_stops_the_configure_step_and_a_newer_one_is_then_found(version, tmp_path):
    def install_highway(prefix, version, header):
        numbers = zip(("MAJOR", "MINOR", "PATCH"), version.split("."), strict=True)
        (prefix / "include/hwy").mkdir(parents=True)
        (prefix / "include/hwy/highway.h").touch()
        (prefix / "include/hwy" / header).write_text(
            "".join(f"#define HWY_{part} {number}\n" for part, number in numbers)
        )
        return f"-DCMAKE_PREFIX_PATH={prefix}"

    said = refusal(tmp_path, install_highway(tmp_path / "old", version, "highway.h"))
    assert f"Highway {version} in {tmp_path}/old/include is too old" in said
    assert "needs 1.0.3 or later" in said
    newer = install_highway(tmp_path / "new", "1.10.0", "base.h")
    call("cmake", "-S", ROOT, "-B", tmp_path / "build", newer)
    assert f"{tmp_path}/new/include" in (tmp_path / "build/CMakeCache.txt").read_text()


@pytest.mark.soak
def test_the_bindings_compile_with_pybind11_2_9(tmp_path):
    """Only compiled: they could not be loaded beside a GNU Radio that was built with another."""
    pip(environment_in(tmp_path), "install", "--target", tmp_path / "old", "pybind11==2.9.2")
    headers, used = tmp_path / "old/pybind11/include", tmp_path / "used"
    compile_again("hilbert_python", f"-I{headers}", "-MD", "-MF", used)
    assert f"{headers}/pybind11/pybind11.h" in used.read_text()


def test_gr_modtool_recognises_the_tree():
    assert "Module name: hilbert" in call(
        sys.executable, shutil.which("gr_modtool"), "info", cwd=ROOT
    )
