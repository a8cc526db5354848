id: hilbert_dc_restorer_ff
label: DC Restorer
category: '[Hilbert]'
flags: [python]

parameters:
-   id: pole
    label: Pole
    dtype: real
    default: 31 / 32
# Not a field: an error raised for its type turns the block red, and shows the reason.
-   id: check
    label: Settings
    dtype: ${ __import__('gnuradio.hilbert').hilbert.companion.check('dc_restorer', locals()) }
    hide: all

inputs:
-   domain: stream
    dtype: float
-   domain: message
    id: cmd
    optional: true

outputs:
-   domain: stream
    dtype: float

asserts:
- ${ 0 <= pole < 1 }

templates:
    imports: from gnuradio import hilbert
    make: hilbert.dc_restorer_ff(${pole})
    callbacks:
    - set_pole(${pole})

documentation: |-
    Removes DC, such as the carrier's share of an envelope: (1 - 1/z) / (1 - pole/z).

    The corner is near (1 - pole) * Sample Rate / 6.28. For audio at 48 kHz, 0.998 puts it at 15 Hz.

    The pole can change while running, also by a message to cmd with the key pole.

file_format: 1
