id: hilbert_upconverter_cf
label: Upconverter
category: '[Hilbert]'
flags: [python]

parameters:
-   id: samp_rate
    label: Output Rate
    dtype: real
    default: samp_rate
-   id: center_freq
    label: Center Frequency (Hz)
    dtype: real
    default: samp_rate / 4
-   id: bandwidth
    label: Bandwidth (Hz)
    dtype: real
    default: samp_rate / 4
-   id: interpolation
    label: Interpolation
    dtype: int
    default: '2'
-   id: attenuation_db
    label: Rejection (dB)
    dtype: real
    default: '80'
# Not a field: an error raised for its type turns the block red, and shows the reason.
-   id: check
    label: Settings
    dtype: ${ __import__('gnuradio.hilbert').hilbert.companion.check('upconverter', locals()) }
    hide: all

inputs:
-   domain: stream
    dtype: complex
-   domain: message
    id: cmd
    optional: true

outputs:
-   domain: stream
    dtype: float

asserts:
- ${ 0 < bandwidth * interpolation < samp_rate }
- ${ 20 <= attenuation_db <= 120 }

templates:
    imports: from gnuradio import hilbert
    make: hilbert.upconverter_cf(${samp_rate}, ${center_freq}, ${bandwidth}, ${interpolation}, ${attenuation_db})
    callbacks:
    - set_center_freq(${center_freq})

documentation: |-
    Puts I/Q at Output Rate / Interpolation onto a carrier in a real signal: the inverse of the Downconverter. The input must lie within the bandwidth.

    The center can change while running, also by a message to cmd with the key freq.

file_format: 1
