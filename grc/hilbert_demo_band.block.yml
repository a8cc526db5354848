id: hilbert_demo_band
label: Demo Band
category: '[Hilbert]'
flags: [python, throttle]

# Each has one option. They are here to be read on the block's face.
parameters:
-   id: samp_rate
    label: Sample Rate
    dtype: enum
    options: ['384000']
    option_labels: [384k]
-   id: center_freq
    label: Center Frequency (Hz)
    dtype: enum
    options: ['7100000']
    option_labels: [7.1M]

outputs:
-   domain: stream
    dtype: complex

templates:
    imports: from gnuradio import hilbert
    make: hilbert.demo.band()

documentation: |-
    Stations to practise on, in place of a radio. It gives I/Q at 384 kS/s, as a radio tuned to 7.1 MHz would, and needs no Throttle.

    7.000 MHz, broadcast FM: a duet, in stereo
    7.070 MHz, CW: Morse, with a weaker station 1 kHz above it
    7.085 MHz, LSB: a high voice, in no language
    7.100 MHz, AM: music
    7.115 MHz, USB: a low voice
    7.130 MHz, FM: a tune, with pauses for trying the squelch
    7.150 MHz, narrow FM: a voice, with a CTCSS tone

    In Python: demo.band.

file_format: 1
