# SPDX-License-Identifier: GPL-3.0-or-later
import json
import textwrap
from argparse import Namespace
from typing import Any

import numpy as np

from ... import design, response
from ...recordings.encodings import Array
from .. import console, options
from ..pictures import Picture
from ..writing import Staging

EXPORT_VERSION = 1


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "design",
        run,
        "design a Hilbert transformer, and show or export it",
        "fir --rate 48k --low-edge 300 --plot fir.png",
        "iir --rate 44.1k --low-edge 20 --export json > pair.json",
        "fir --rate 12.5M --low-edge 500k --attenuation 60 --export c --bits 16 > taps.h",
    )
    parser.add_argument("kind", type=str.lower, choices=("fir", "iir"))
    parser.add_argument(
        "--rate", type=options.positive, required=True, metavar="R", help="the sample rate"
    )
    parser.add_argument(
        "--low-edge",
        type=options.number,
        required=True,
        metavar="F",
        help="the rejection holds from F to rate/2 - F",
    )
    options.add_attenuation(parser)
    parser.add_argument("--plot", metavar="P.png", help="draw the response")
    parser.add_argument(
        "--export",
        type=str.lower,
        choices=("json", "csv", "c"),
        help="print the coefficients in this form",
    )
    parser.add_argument(
        "--bits",
        type=int,
        metavar="N",
        help="round them to signed integers, and report what that costs",
    )


def _summary(given: Namespace, values: Array, achieved: float) -> str:
    rate, edge = given.rate, given.low_edge
    size = f"{len(values)} {'taps' if given.kind == 'fir' else 'coefficients'}"
    lines = [
        f"{given.kind.upper()}, {size}{f' of {given.bits} bits' if given.bits else ''}, "
        f"{response.multiplies(values)} multiplies per sample",
        f"image rejection: {achieved:.1f} dB from {edge:.10g} to {rate / 2 - edge:.10g} Hz",
    ]
    at_edge, in_middle = response.group_delay(values, rate, [edge, rate / 4])
    if given.kind == "fir":
        lines += [
            f"ripple: {response.ripple(values, rate, edge):.2g}",
            f"delay: {at_edge:.0f} samples ({1e3 * at_edge / rate:.3g} ms)",
        ]
    else:
        error = np.degrees(2 * np.arctan(10 ** (-achieved / 20)))
        lines += [
            f"phase error: within {error:.2g} degrees",
            f"delay: {1e3 * at_edge / rate:.3g} ms at the edge, "
            f"{1e3 * in_middle / rate:.3g} ms at rate/4",
        ]
    if achieved < given.attenuation:
        lines.append(
            f"rounding leaves less than the {given.attenuation:g} dB asked for; "
            "give more --bits or a higher --attenuation"
        )
    return "\n".join(lines)


def _export(given: Namespace, numbers: list[float], scale: float | None, achieved: float) -> str:
    name = "taps" if given.kind == "fir" else "coefs"
    if given.export == "json":
        about = {
            "format": "gr-hilbert design",
            "version": EXPORT_VERSION,
            "kind": given.kind,
            "samp_rate": given.rate,
            "low_edge": given.low_edge,
            "attenuation_db": given.attenuation,
            "achieved_db": round(achieved, 2),
        }
        return json.dumps(
            about | ({"bits": given.bits, "scale": scale} if scale else {}) | {name: numbers},
            indent=2,
        )
    if given.export == "csv":
        return "\n".join(map(repr, numbers))
    kind = (
        "double"
        if not scale
        else f"int{next(size for size in (8, 16, 32) if size >= given.bits)}_t"
    )
    return "\n".join(
        [
            f"/* {given.kind.upper()} Hilbert transformer: {achieved:.1f} dB from "
            f"{given.low_edge:.10g} Hz at {given.rate:.10g} S/s. */",
            *(
                ["#include <stdint.h>", f"#define HILBERT_{name.upper()}_SCALE {scale}"]
                if scale
                else []
            ),
            f"#define HILBERT_N{name.upper()} {len(numbers)}",
            f"static const {kind} hilbert_{name}[HILBERT_N{name.upper()}] = {{",
            textwrap.fill(
                ", ".join(map(repr, numbers)),
                90,
                initial_indent="    ",
                subsequent_indent="    ",
                break_on_hyphens=False,
            ),
            "};",
        ]
    )


def run(given: Namespace) -> None:
    with Staging() as staging:
        picture = Picture(given.plot, staging) if given.plot else None
        values = numbers = (design.fir if given.kind == "fir" else design.iir)(
            given.rate, given.low_edge, given.attenuation
        )
        scale = None
        if given.bits is not None:
            integers, scale = design.quantize(values, given.bits)
            values, numbers = integers / scale, integers  # type: ignore[assignment]
        achieved = response.worst_rejection(values, given.rate, given.low_edge)
        if picture:
            picture.save(response.plot(values, given.rate, given.low_edge))
    summary = _summary(given, values, achieved)
    if given.export:
        console.note(summary + (f"\nscale: divide by {scale}" if scale else ""))
        print(_export(given, numbers.tolist(), scale, achieved))
    else:
        print(summary)
