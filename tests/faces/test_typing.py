# SPDX-License-Identifier: GPL-3.0-or-later
"""What editors, type checkers and help() see, and that each setting is the same everywhere."""

import ast
import dataclasses
import inspect
import pydoc
import re
import subprocess

import pytest
from gnuradio import gr, hilbert
from gnuradio.hilbert import hilbert_python as native
from support import BUILD, ROOT
from support.catalog import CATALOG
from support.companion import platform

NAMES = sorted({entry.name for entry in CATALOG})
STUB = ast.parse((ROOT / "python/hilbert/hilbert_python.pyi").read_text())
CLASSES = {node.name: node for node in STUB.body if isinstance(node, ast.ClassDef)}
TOOLS = BUILD / "tools/bin/python"
needs_tools = pytest.mark.skipif(not TOOLS.exists(), reason="needs what ./run test installs")


def public(names):
    return {name for name in names if not name.startswith("_")}


def declared(name):
    """Each member of a stub's class: the arguments of its overloads, or None for GNU Radio's."""
    found = {}
    for base in CLASSES[name].bases:
        found |= declared(base.id)
    for node in CLASSES[name].body:
        if isinstance(node, ast.FunctionDef):
            found.setdefault(node.name, []).append([a.arg for a in node.args.args[1:]])
        elif isinstance(node, ast.AnnAssign):
            found[node.target.id] = None
    return found


def compiled(method):
    """pybind11 puts each overload's signature in the docstring."""
    lines = re.findall(r"^(?:\d\. )?\w+\(self: (.*)\) ->", method.__doc__, re.MULTILINE)
    return [re.findall(r", (\w+): ", line) for line in lines]


def test_the_stub_names_all_that_is_compiled():
    names = [getattr(node, "name", None) or getattr(node, "target", None) for node in STUB.body]
    assert public(getattr(name, "id", name) for name in names if name) == public(dir(native))


@pytest.mark.parametrize("name", [prefix + name for name in NAMES for prefix in ("", "kernel_")])
def test_the_stub_has_each_method_with_its_arguments(name):
    made, stated = getattr(native, name), declared(name)
    inherited = {*dir(gr.gr_python.sync_decimator), *dir(gr.gr_python.sync_interpolator)}
    assert public(dir(made)) - inherited <= public(stated) <= public(dir(made))
    for method in public(stated) - inherited:
        assert stated[method] == compiled(getattr(made, method)), method


@pytest.mark.parametrize("home", [hilbert, hilbert.kernel])
@pytest.mark.parametrize("name", NAMES)
def test_a_class_is_written_out_and_its_help_explains_each_argument(home, name):
    made = getattr(home, name)
    assert inspect.getsource(made).startswith(f"class {name}(")
    explained = ", ".join(re.findall(r"^([\w, ]+): ", inspect.getdoc(made.__init__), re.MULTILINE))
    assert set(explained.split(", ")) == set(inspect.signature(made).parameters)
    shown = pydoc.render_doc(made, renderer=pydoc.plaintext)
    assert made.__doc__ in shown
    assert inspect.getdoc(made.__init__).splitlines()[0] in shown


def in_tools(*words, folder):
    return subprocess.run([TOOLS, *words], cwd=folder, capture_output=True, text=True).stdout


@needs_tools
def test_an_editor_completes_blocks_their_arguments_and_their_setters(tmp_path):
    script = """
import jedi
for typed in ("hilbert.", "hilbert.kernel.", "hilbert.receiver_cf(1, 0, squ",
              "hilbert.receiver_cf(1, 0).set_"):
    source = jedi.Script("from gnuradio import hilbert\\n" + typed)
    print(*(completion.name for completion in source.complete()))
"""
    offered = [set(line.split()) for line in in_tools("-c", script, folder=tmp_path).splitlines()]
    assert offered[0] >= set(NAMES) <= offered[1]
    assert "squelch_db=" in offered[2]
    assert offered[3] >= {f"set_{name}" for name in native.SETTINGS}


@needs_tools
def test_mypy_checks_a_users_program(tmp_path):
    (tmp_path / "user.py").write_text(
        """from gnuradio import gr, hilbert
fir = hilbert.analytic_fir_fc(hilbert.design.fir(48000, 300))
fir.set_min_output_buffer(1 << 16)
receiver = hilbert.receiver_cf(2e6, [7e6, 7.1e6], "usb", input_freq=7e6, squelch_db=None)
level: float = receiver.level_db(1)
audio = hilbert.kernel.receiver_cf(2e6, 0).process([0j]).mean()
receiver.set_frequency(7e6)
receiver.set_mode(3)
hilbert.tuner_cc(2e6, 0, 1e4)
"""
    )
    said = in_tools("-m", "mypy", "--cache-dir=/dev/null", "user.py", folder=tmp_path)
    assert re.findall(r"^user.py:(\d+): error", said, re.MULTILINE) == ["7", "8", "9"], said


def test_every_list_of_the_receivers_settings_agrees_with_the_compiled_one():
    settings, block = set(native.SETTINGS), platform().blocks["hilbert_receiver_xf"]
    header = (ROOT / "include/gnuradio/hilbert/receiver_settings.h").read_text()
    struct = re.search(r"struct receiver_settings {(.*?)\n};", header, re.DOTALL)[1]
    assert set(re.findall(r"^    \S+ (\w+)(?: =|;)", struct, re.MULTILINE)) == settings

    ours, designs = (
        inspect.signature(f).parameters for f in (hilbert.receiver_cf, hilbert.design.receiver)
    )
    assert settings <= {field.name for field in dataclasses.fields(hilbert.design.ReceiverPlan)}
    for name in settings:
        default = getattr(native.receiver_settings(), name)
        assert ours[name].default == designs[name].default
        assert (ours[name].default or 0) == (default or 0)
        assert f"${{{name}" in block.templates["make"]
        assert any(f".set_{name}(${{{name}" in line for line in block.templates["callbacks"])
        assert f"`{name}`" in (ROOT / "docs/receiver.md").read_text()


def test_every_list_of_the_modes_agrees_with_the_compiled_one():
    fields = platform().blocks["hilbert_receiver_xf"].parameters_data
    assert next(field["options"] for field in fields if field["id"] == "mode") == list(native.MODES)
    for mode in native.MODES:
        assert f'"{mode}"' in hilbert.receiver_cf.__init__.__doc__
        assert f'`"{mode}"`' in (ROOT / "docs/receiver.md").read_text()
