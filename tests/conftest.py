# SPDX-License-Identifier: GPL-3.0-or-later
import pytest
from gnuradio import hilbert
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=hilbert.kernel.instruction_sets())
def instruction_set(request):
    """Runs a test once on each instruction set that this machine has."""
    before = hilbert.kernel.instruction_set()
    hilbert.kernel.set_instruction_set(request.param)
    yield request.param
    hilbert.kernel.set_instruction_set(before)
