# SPDX-License-Identifier: GPL-3.0-or-later
"""As much of Windows and macOS as Linux can show: their compilers, and what they lack."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from gnuradio.hilbert import hilbert_python
from support import BUILD, ROOT
from support.building import (
    JOBS,
    attempt,
    bare_environment,
    cached,
    call,
    compile_again,
    on_the_system,
)

pytestmark = pytest.mark.builds

MINGW = "x86_64-w64-mingw32-g++-posix"


def needs(program):
    return pytest.mark.skipif(not shutil.which(program), reason=f"needs {program}")


def kernels_alone(name, target, *options):
    folder = BUILD / f"kernels-{name}"
    call("cmake", "-S", ROOT / "tests/native", "-B", folder, *options)
    call("cmake", "--build", folder, "--parallel", JOBS, "--target", target)
    return folder


@on_the_system
@needs("clang++")
@pytest.mark.parametrize("target", ["hilbert-kernel", "gnuradio-hilbert", "hilbert_python"])
def test_clang_compiles_it_with_the_library_of_macos(target):
    compile_again(target, "-stdlib=libc++", "-Werror", compiler="clang++")


@on_the_system
@needs("clang++")
def test_the_kernels_run_without_gccs_extensions_and_fftws_threads():
    folder = kernels_alone(
        "standard",
        "stress-kernels",
        "-DCMAKE_CXX_COMPILER=clang++",
        "-DCMAKE_CXX_FLAGS=-O1 -stdlib=libc++ -DHILBERT_GNU=0",
        "-DFFTW_THREADS_LIBRARY=OFF",
    )
    assert " 0 did not" in call(folder / "stress-kernels")


def test_gccs_extensions_stand_only_where_msvc_passes_them_by():
    extension = re.compile(r"__attribute__|__builtin_|_Pragma|#pragma GCC|__int128|\basm\b")
    sources = [
        path
        for folder in ("include", "lib", "python", "examples")
        for path in (ROOT / folder).rglob("*")
        if path.suffix in (".h", ".cc")
    ]
    found = {path.name for path in sources if extension.search(path.read_text())}
    assert found == {"compiler.h", "denormals.h", "vector-inl.h"}


@pytest.fixture
def headers(tmp_path):
    """Those of the dependencies, without the C library's that stand beside them."""
    for name in ("boost", "fftw3.h", "fmt", "gmpxx.h", "gnuradio", "hwy", "pmt", "spdlog", "volk"):
        (tmp_path / name).symlink_to(f"/usr/include/{name}")
    (tmp_path / "gmp.h").symlink_to(next(Path("/usr/include").glob("x86_64-*/gmp.h")))
    return tmp_path


@on_the_system
@needs(MINGW)
def test_mingw_compiles_the_kernels_and_the_blocks(headers):
    """Nothing is linked, and the bindings are left out: they need Windows' own Python.h."""
    folder = kernels_alone(
        "mingw",
        "hilbert-kernel",
        "-DCMAKE_SYSTEM_NAME=Windows",
        f"-DCMAKE_CXX_COMPILER={MINGW}",
        "-DCMAKE_CXX_FLAGS=-Werror",
        "-DCMAKE_CXX_EXTENSIONS=OFF",
        "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON",
        *(f"-D{name}_INCLUDE_DIR={headers}" for name in ("HWY", "FFTW")),
        *(f"-D{name}_LIBRARY=unused" for name in ("HWY", "FFTW")),
    )
    definitions = set(re.findall(r" (-D\w+)", (folder / "compile_commands.json").read_text()))
    for target in ("hilbert-kernel", "gnuradio-hilbert"):  # now after GNU Radio's windows.h
        compile_again(target, f"-isystem{headers}", *definitions, "-Werror", compiler=MINGW)


@pytest.mark.skipif(sys.platform != "linux", reason="needs GNU nm")
def test_the_bindings_take_no_variable_from_the_library():
    """A DLL that exports all its symbols gives only its functions to a caller without dllimport."""

    def symbols(path):
        lines = call("nm", "--dynamic", "--demangle", path).splitlines()
        return {line[19:]: line[17] for line in lines}

    offered = symbols(BUILD / "lib/libgnuradio-hilbert.so")
    wanted = [name for name, kind in symbols(hilbert_python.__file__).items() if kind == "U"]
    taken = [name for name in wanted if offered.get(name, "U") != "U"]
    assert any("kernel::" in name for name in taken)
    made_by_the_caller = ("typeinfo for ", "vtable for ", "VTT for ")
    variables = [name for name in taken if offered[name] not in "TW"]
    assert [name for name in variables if not name.startswith(made_by_the_caller)] == []


def test_a_gnu_radio_with_another_block_registry_still_compiles(tmp_path):
    assert cached("HILBERT_READS_REGISTRY") == "1"
    header = Path(cached("HILBERT_CONDA") or "/usr", "include/gnuradio/block_registry.h")
    (tmp_path / "gnuradio").mkdir()
    (tmp_path / "gnuradio" / header.name).write_text(
        header.read_text().replace("primitive_map", "d_primitives")
    )
    options = (f"-DCMAKE_CXX_FLAGS=-I{tmp_path}", "-DHILBERT_UNITY=OFF", "-DENABLE_PYTHON=OFF")
    said = call("cmake", "-G", "Ninja", "-S", ROOT, "-B", tmp_path / "build", *options)
    assert "list of blocks cannot be read" in said
    call("ninja", "-C", tmp_path / "build", f"{ROOT}/lib/harness/buffer_limits.cc^")


@needs("perl")
def test_run_builds_once_and_installs_without_the_commands_that_macos_lacks(tmp_path):
    """On a project that only counts its builds, through a link to ./run."""
    commands, checkout = tmp_path / "bin", tmp_path / "checkout"
    commands.mkdir()
    for folder in filter(os.path.isdir, reversed(os.get_exec_path())):
        for name in set(os.listdir(folder)) - {"flock", "nproc", "realpath", "apt-get"}:
            (commands / name).unlink(missing_ok=True)
            (commands / name).symlink_to(Path(folder, name))
    shutil.copytree(ROOT, checkout, ignore=shutil.ignore_patterns("build*", "dist", ".*"))
    (checkout / "CMakeLists.txt").write_text(
        f"""cmake_minimum_required(VERSION 3.18)
        project(counter NONE)
        set(HILBERT_PYTHON "{sys.executable}" CACHE INTERNAL "")
        file(COPY python/hilbert DESTINATION python/gnuradio)
        add_custom_target(count ALL sleep 1 COMMAND echo built >> "{tmp_path}/count")
        install(FILES LICENSE DESTINATION .)"""
    )
    (tmp_path / "link").symlink_to("checkout/run")
    how = {"env": bare_environment(PATH=str(commands)), "cwd": tmp_path}
    both = [subprocess.Popen(["./link", "python", "-c", "pass"], **how) for _ in range(2)]
    assert [each.wait(120) for each in both] == [0, 0]
    assert (tmp_path / "count").read_text() == "built\n"
    assert attempt("./link", "install", "new/prefix", **how).returncode == 0
    assert (tmp_path / "new/prefix/LICENSE").exists()
