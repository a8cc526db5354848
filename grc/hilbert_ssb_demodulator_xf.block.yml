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
    dtype: ${ type.radio }
-   domain: message
    id: cmd
    optional: true

outputs:
-   domain: stream
    dtype: float

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'ssb_demodulator')}
    make: |-
        hilbert.ssb_demodulator_${type}(${samp_rate}, ${sideband}, ${carrier}, ${low_edge}, ${high_edge},
            method='${method}', attenuation_db=${attenuation_db})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.tune(${sideband}, ${carrier})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Turns single sideband (SSB) into audio, at the same sample rate. To listen to a radio, use the Receiver instead: it also tunes, changes the rate and levels the sound.

    Low Edge and High Edge: the audio's band. Within it the gain is 1, and the other sideband is down by the Rejection.

    Method: Weaver also removes audio above High Edge, and with it the neighbouring stations. FIR and IIR let that through. FIR keeps the waveform's shape, and IIR has the least delay.

    Carrier: where the carrier would be. With the Float type, the sideband must lie between 0 and Sample Rate/2.

    Sideband (usb, lsb or a variable) and Carrier can change while running, also by a message to cmd with the keys sideband and carrier.

    Fixed while running: Sample Rate, Low Edge, High Edge, Rejection, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

    In Python: ssb_demodulator_cf, ssb_demodulator_ff.

file_format: 1
