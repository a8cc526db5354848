id: hilbert_ssb_demodulator_xf
label: SSB Demodulator
category: '[Hilbert]'
flags: [python]

parameters:
-   id: type
    label: Input Type
    dtype: enum
    default: cf
    options: [cf, ff]
    option_labels: [Complex, Float]
    option_attributes:
        radio: [complex, float]
    hide: part
-   id: samp_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: sideband
    label: Sideband
    dtype: string
    default: usb
    options: [usb, lsb]
    option_labels: [Upper, Lower]
-   id: carrier
    label: Carrier (Hz)
    dtype: real
    default: '0'
-   id: low_edge
    label: Low Edge (Hz)
    dtype: real
    default: '300'
-   id: high_edge
    label: High Edge (Hz)
    dtype: real
    default: '3000'
-   id: method
    label: Method
    dtype: enum
    default: fir
    options: [fir, iir, weaver]
    option_labels: [FIR (linear phase), IIR (low delay), Weaver (band-limited)]
-   id: attenuation_db
    label: Rejection (dB)
    dtype: real
    default: '80'
# Not a field: an error raised for its type turns the block red, and shows the reason.
-   id: check
    label: Settings
    dtype: ${ __import__('gnuradio.hilbert').hilbert.companion.check('ssb_demodulator', locals()) }
    hide: all

inputs:
-   domain: stream
    dtype: ${ type.radio }
-   domain: message
    id: cmd
    optional: true

outputs:
-   domain: stream
    dtype: float

asserts:
- ${ 0 < low_edge < high_edge < samp_rate / 2 }
- ${ 20 <= attenuation_db <= 120 }

templates:
    imports: from gnuradio import hilbert
    make: |-
        hilbert.ssb_demodulator_${type}(${samp_rate}, ${sideband}, ${carrier}, ${low_edge}, ${high_edge},
            method='${method}', attenuation_db=${attenuation_db})
    callbacks:
    - tune(${sideband}, ${carrier})

documentation: |-
    Turns one sideband of a carrier into audio. Gain is 1 and the other sideband is rejected for audio from Low Edge to High Edge. Only Weaver's method also removes what lies above that.

    With the Float type, the sideband must lie between 0 and Sample Rate/2.

    Sideband (usb, lsb or a variable) and carrier can change while running, also by a message to cmd with the keys sideband and carrier.

    In Python: ssb_demodulator_cf, ssb_demodulator_ff.

file_format: 1
