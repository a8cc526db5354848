# SPDX-License-Identifier: GPL-3.0-or-later
"""The C++ tests in tests/native: under the sanitizers, and on ARM."""

import platform
import re
import shutil
import sys

import pytest
from support import BUILD, ROOT
from support.building import JOBS, attempt, bare_environment, call, compile_again
from support.catalog import CATALOG

pytestmark = pytest.mark.builds

ARM_32 = "arm-linux-gnueabihf-g++"
# A constant that a 32-bit count cannot hold is otherwise only a warning.
NO_NARROW_COUNTS = ("-Werror=overflow", "-Werror=shift-count-overflow", "-Wno-psabi")


def sanitized(sanitizers, *targets):
    folder = BUILD / sanitizers.replace(",", "-")
    call(
        "cmake",
        "-S",
        ROOT,
        "-B",
        folder,
        f"-DHILBERT_SANITIZE={sanitizers}",
        "-DENABLE_PYTHON=OFF",
        "-DCMAKE_CXX_FLAGS_RELEASE=-O1",
    )
    call("cmake", "--build", folder, "--parallel", JOBS, "--target", *targets)
    return folder / "tests"


def run_unrandomised(program, rounds, **environment):
    """GCC 12's sanitizers cannot start under the wide address randomisation of newer kernels."""
    launcher = ["setarch", "-R"] if attempt("setarch", "-R", "true").returncode == 0 else []
    return call(*launcher, program, rounds, env=bare_environment(**environment))


def assert_all_ran(printed):
    assert "STALLED" not in printed
    assert set(re.findall(r"(\w+): ran", printed)) == {entry.name for entry in CATALOG}


@pytest.mark.parametrize("rounds", [1, pytest.param(20, marks=pytest.mark.soak)])
def test_address_and_undefined_behaviour_sanitizers_find_nothing(rounds):
    programs = sanitized("address,undefined,float-cast-overflow", "stress-kernels", "stress-blocks")
    assert " 0 did not" in run_unrandomised(programs / "stress-kernels", rounds)
    assert_all_ran(run_unrandomised(programs / "stress-blocks", 200 * rounds))


@pytest.mark.soak
def test_the_thread_sanitizer_finds_no_race():
    # GNU Radio itself is not instrumented, so its own memory traffic is left out.
    options = "ignore_noninstrumented_modules=1 halt_on_error=1"
    programs = sanitized("thread", "stress-kernels", "stress-blocks")
    assert " 0 did not" in run_unrandomised(programs / "stress-kernels", 0, TSAN_OPTIONS=options)
    assert_all_ran(run_unrandomised(programs / "stress-blocks", 1000, TSAN_OPTIONS=options))


def arm_libraries(architecture):
    """Unpacks Debian's packages in the build folder. The system's apt state is untouched."""
    folder = BUILD / architecture
    if not (folder / "complete").exists():
        for part in ("lists/partial", "cache", "debs"):
            (folder / part).mkdir(parents=True, exist_ok=True)
        settings = [
            f"APT::Architecture={architecture}",
            f"APT::Architectures={architecture}",
            f"Dir::State::Lists={folder}/lists",
            f"Dir::Cache={folder}/cache",
            "Dir::State::status=/dev/null",
        ]
        apt = ["apt-get", *(f"-o{setting}" for setting in settings)]
        attempt(*apt, "update")
        call(
            *apt,
            "download",
            "libhwy-dev",
            "?name(^libhwy1)",
            "libfftw3-dev",
            "libfftw3-single3",
            "libgmp-dev",
            f"libpython3.{sys.version_info.minor}-dev",
            cwd=folder / "debs",
        )
        for package in (folder / "debs").glob("*.deb"):
            call("dpkg-deb", "-x", package, folder / "root")
        (folder / "complete").touch()
    return folder / "root"


FROM_X86_DEBIAN = pytest.mark.skipif(
    platform.machine() != "x86_64" or platform.freedesktop_os_release()["ID"] != "debian",
    reason="only Debian keeps ARM packages in the same archive, and ARM itself needs no emulator",
)


@FROM_X86_DEBIAN
@pytest.mark.parametrize(
    ("architecture", "triplet", "best"),
    [
        ("arm64", "aarch64-linux-gnu", "neon"),
        pytest.param("armhf", "arm-linux-gnueabihf", "portable", marks=pytest.mark.soak),
    ],
)
def test_the_kernels_run_on_arm(architecture, triplet, best):
    compiler, emulator = f"{triplet}-g++", f"qemu-{triplet.split('-')[0]}"
    if not (shutil.which(compiler) and shutil.which(emulator)):
        pytest.skip(f"needs g++-{triplet} and qemu-user")
    root, folder = arm_libraries(architecture), BUILD / f"kernels-{architecture}"
    call(
        "cmake",
        "-S",
        ROOT / "tests/native",
        "-B",
        folder,
        "-DCMAKE_SYSTEM_NAME=Linux",
        f"-DCMAKE_CXX_COMPILER={compiler}",
        f"-DCMAKE_CXX_FLAGS=-O2 {' '.join(NO_NARROW_COUNTS)}",
        f"-DCMAKE_PREFIX_PATH={root}/usr",
    )
    call("cmake", "--build", folder, "--parallel", JOBS)
    printed = call(
        emulator,
        "-L",
        f"/usr/{triplet}",
        "-E",
        f"LD_LIBRARY_PATH={root}/usr/lib/{triplet}",
        folder / "stress-kernels",
    )
    assert printed.startswith(f"{best} ")
    assert " 0 did not" in printed


@pytest.mark.soak
@FROM_X86_DEBIAN
@pytest.mark.skipif(not shutil.which(ARM_32), reason="needs g++-arm-linux-gnueabihf")
@pytest.mark.parametrize("target", ["gnuradio-hilbert", "hilbert_python"])
def test_the_blocks_and_bindings_compile_for_32_bit_arm(target):
    """Only GMP's and Python's headers differ between processors; the others are this machine's."""
    headers = arm_libraries("armhf") / "usr/include"
    folders = (f"-isystem{headers}", f"-isystem{headers}/arm-linux-gnueabihf")
    compile_again(target, *folders, *NO_NARROW_COUNTS, compiler=ARM_32)
