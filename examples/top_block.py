#!/usr/bin/env python3
# SPDX-License-Identifier: GPL-3.0-or-later
"""Two stations in one real signal, and a receiver that hops from one to the other."""

import numpy as np
import pmt
from gnuradio import analog, blocks, gr, hilbert

RATE = 768_000
DECIMATION = 16
STATIONS = {100_000: 600, 230_000: 1500}  # each carrier, and the tone that it sends
HOP = RATE // 2  # the input sample at which to retune


class Receiver(gr.top_block):
    def __init__(self) -> None:
        super().__init__("hopping receiver")
        air = blocks.add_ff()
        for port, (carrier, tone) in enumerate(STATIONS.items()):
            audio = analog.sig_source_f(RATE, analog.GR_COS_WAVE, tone, 0.4)
            self.connect(
                audio, hilbert.ssb_modulator_ff(RATE, "usb", carrier, method="iir"), (air, port)
            )

        first, second = STATIONS
        self.tuner = hilbert.downconverter_fc(RATE, first, bandwidth=8000, decimation=DECIMATION)
        self.heard = blocks.vector_sink_f()
        demodulator = hilbert.ssb_demodulator_cf(RATE / DECIMATION, "usb")
        self.connect(air, blocks.head(gr.sizeof_float, RATE), self.tuner, demodulator, self.heard)

        # A message with an offset takes effect at exactly that input sample.
        command = pmt.to_pmt({"freq": second, "offset": HOP})
        self.tuner.to_basic_block()._post(pmt.intern("cmd"), command)


def main() -> None:
    receiver = Receiver()
    print(receiver.tuner.plan())
    receiver.run()
    (retuned,) = receiver.heard.tags()
    for when, audio in zip(
        ("before", "after"), np.split(receiver.heard.data(), [retuned.offset]), strict=True
    ):
        freqs = np.fft.rfftfreq(len(audio), DECIMATION / RATE)
        print(f"{when} the hop: {freqs[np.abs(np.fft.rfft(audio)).argmax()]:.0f} Hz")


if __name__ == "__main__":
    main()
