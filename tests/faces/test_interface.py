# SPDX-License-Identifier: GPL-3.0-or-later
"""What is released keeps working: every line of interface.txt must stay true.

After an addition, the second test fails with the lines to record.
"""

import argparse
import inspect
import re
from pathlib import Path

from gnuradio import gr, hilbert
from gnuradio.hilbert.cli import parser
from support.companion import ALL_IDS, platform

RECORD = Path(__file__).with_name("interface.txt")


def arguments(function):
    """One fact for each argument, so that adding one at the end breaks none."""
    if inspect.isfunction(function):
        found = [
            (p.name, "" if p.default is p.empty else repr(p.default), p.kind is p.KEYWORD_ONLY)
            for p in inspect.signature(function).parameters.values()
        ]
    else:  # pybind11 puts the signature in the first line of the docstring
        line = function.__doc__.splitlines()[0]
        found = [
            (match[1], match[2] or "", "*, " in line[: match.start()])
            for match in re.finditer(
                r"(\w+): [^=]*?(?: = ([^,)]+))?(?=, (?:\*, )?\w+:|\) ->)", line
            )
        ]
    for place, (name, default, by_keyword) in enumerate(
        item for item in found if item[0] != "self"
    ):
        yield f"{'*' if by_keyword else place}:{name}{'=' + default if default else ''}"


def python_facts():
    parts = ("design", "response", "reference", "kernel", "demo", "recordings")
    for module in (hilbert, *(getattr(hilbert, part) for part in parts)):
        for name, thing in vars(module).items():
            home = getattr(thing, "__module__", "") or ""
            public = (
                name in module.__all__
                if hasattr(module, "__all__")
                else name[0] != "_" and name.islower() and "hilbert" in home
            )
            title = f"{module.__name__.removeprefix('gnuradio.')}.{name}"
            if public and name.isupper():
                yield title, []
            if not public or not callable(thing):
                continue
            yield title, list(arguments(thing.__init__ if inspect.isclass(thing) else thing))
            bases = (gr.sync_block, gr.sync_decimator, gr.sync_interpolator, gr.hier_block2)
            inherited = {member for base in bases for member in dir(base)}
            for member in dir(thing) if inspect.isclass(thing) else ():
                if member[0] != "_" and member not in inherited:
                    method = getattr(thing, member)
                    yield f"{title}.{member}", list(arguments(method)) if callable(method) else []


def command_facts():
    (commands,) = (
        action for action in parser()._actions if isinstance(action, argparse._SubParsersAction)
    )
    for name, command in commands.choices.items():
        yield (
            f"gr_hilbert/{name}",
            [
                f"{flag}{choice}"
                for place, action in enumerate(
                    sorted(command._actions, key=lambda a: bool(a.option_strings))
                )
                for flag in action.option_strings or [f"{place}:{action.dest}"]
                for choice in [f"={c}" for c in action.choices or ()] or [""]
            ],
        )


def companion_facts():
    for key in ALL_IDS:
        block = platform().blocks[key]
        fields = [
            field
            for field in block.parameters_data
            if "category" not in field and field["id"] != "check"
        ]
        options = [
            f"{field['id']}={option}"
            for field in fields
            if field["dtype"] == "enum"
            for option in field["options"]
        ]
        ports = [
            f"{side}:{port['id']}"
            for side, ports in (("in", block.inputs_data), ("out", block.outputs_data))
            for port in ports
        ]
        yield f"grc/{key}", [field["id"] for field in fields] + options + ports


def present():
    return dict([*python_facts(), *command_facts(), *companion_facts()])


def recorded():
    """A name has a further line for what a later release added to it."""
    found = {}
    for title, *facts in map(str.split, RECORD.read_text().splitlines()):
        found.setdefault(title, []).extend(facts)
    return found


def beyond(one, other):
    return [
        " ".join([title, *facts])
        for title, facts in one.items()
        if title not in other or set(facts) - set(other[title])
    ]


def test_nothing_released_has_changed():
    assert beyond(recorded(), present()) == []


def test_every_addition_is_recorded():
    assert beyond(present(), recorded()) == []
