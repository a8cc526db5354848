# SPDX-License-Identifier: GPL-3.0-or-later
import json
from argparse import Namespace
from pathlib import Path
from typing import Any

from ...signals import Signal
from .. import console, options, pictures
from ..balance import Balance
from ..spectrum import survey_to_the_end
from ..writing import Staging

_HEADINGS = {
    "rf": "radio MHz",
    "freq": "freq Hz",
    "low": "low Hz",
    "high": "high Hz",
    "level_db": "level dBFS",
    "snr_db": "SNR dB",
}


def register(commands: Any) -> None:
    parser = options.add_command(
        commands,
        "scan",
        run,
        "list the signals in a recording, strongest first",
        "band.wav --iq --plot band.png",
        "capture.cu8 --rate 2.4M --json",
    )
    options.add_input(parser)
    options.add_balance(parser)
    parser.add_argument("--json", action="store_true", help="print a JSON list, not a table")
    parser.add_argument(
        "--plot", metavar="P.png", help="draw the spectrum and a waterfall, with the signals marked"
    )


def _facts(signal: Signal, input_freq: float | None) -> dict[str, float]:
    facts = {key: getattr(signal, key) for key in _HEADINGS if key != "rf"}
    if input_freq is not None:
        facts = {"rf": input_freq + signal.freq, **facts}
    return {key: round(value, 2) + 0 for key, value in facts.items()}


def _print_table(rows: list[dict[str, float]]) -> None:
    print("  #" + "".join(f"{_HEADINGS[key]:>13}" for key in rows[0]))
    for number, row in enumerate(rows, 1):
        cells = (
            f"{value / 1e6:13.6f}" if key == "rf" else f"{round(value, 1) + 0:13.1f}"
            for key, value in row.items()
        )
        print(f"{number:3}" + "".join(cells))


def run(given: Namespace) -> None:
    recording = options.open_input(given)
    balance = Balance(recording) if given.balance else None
    with Staging(recording.sources) as staging:
        picture = pictures.Picture(given.plot, staging) if given.plot else None
        spectrum = survey_to_the_end(recording, balance)
        if not spectrum.survey.length:
            raise ValueError(f"{recording.name} holds no samples")
        if picture:
            picture.save(pictures.scan(spectrum, Path(recording.name).name))
    rows = [_facts(signal, recording.input_freq) for signal in spectrum.band.signals]
    if given.json:
        print(json.dumps(rows, indent=2))
    elif rows:
        _print_table(rows)
    else:
        console.note(f"found no signal above the noise in {recording.name}")
