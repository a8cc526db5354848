id: hilbert_ssb_modulator_fx
label: SSB Modulator
category: '[Hilbert]'
flags: [python]

parameters:
-   id: type
    label: Output Type
    dtype: enum
    default: fc
    options: [fc, ff]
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
    default: weaver
    options: [fir, iir, weaver]
    option_labels: [FIR (linear phase), IIR (low delay), Weaver (band-limited)]
-   id: attenuation_db
    label: Rejection (dB)
    dtype: real
    default: '80'
-   id: length_tag_key
    label: Length Tag Key
    category: Advanced
    dtype: string
    hide: part

inputs:
-   domain: stream
    dtype: float
-   domain: message
    id: cmd
    optional: true

outputs:
-   domain: stream
    dtype: ${ type.radio }

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'ssb_modulator')}
    make: |-
        hilbert.ssb_modulator_${type}(${samp_rate}, ${sideband}, ${carrier}, ${low_edge}, ${high_edge},
            method='${method}', attenuation_db=${attenuation_db})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.tune(${sideband}, ${carrier})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Turns audio into single sideband (SSB), at the same sample rate. For a radio, follow it with an Upconverter.

    Low Edge and High Edge: the audio's band. Within it the gain is 1, and the other sideband is down by the Rejection.

    Method: Weaver also removes audio above High Edge, which keeps a transmitter out of its neighbours' channels. FIR and IIR let that through. FIR keeps the waveform's shape, and IIR has the least delay.

    Carrier: where the carrier would be. With the Float type, the sideband must lie between 0 and Sample Rate/2.

    Sideband (usb, lsb or a variable) and Carrier can change while running, also by a message to cmd with the keys sideband and carrier.

    Fixed while running: Sample Rate, Low Edge, High Edge, Rejection, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

    In Python: ssb_modulator_fc, ssb_modulator_ff.

file_format: 1
