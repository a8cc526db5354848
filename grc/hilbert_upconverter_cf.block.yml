id: hilbert_upconverter_cf
label: Upconverter
category: '[Hilbert]'
flags: [python]

parameters:
-   id: type
    label: Output Type
    dtype: enum
    default: cf
    options: [cf, cc]
    option_labels: [Float, Complex]
    option_attributes:
        output: [float, complex]
    hide: part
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
    dtype: real
    default: '2'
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
    dtype: complex
-   domain: message
    id: cmd
    optional: true

outputs:
-   domain: stream
    dtype: ${ type.output }

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'upconverter')}
    make: |-
        hilbert.upconverter_${type}(${samp_rate}, ${center_freq}, ${bandwidth}, ${interpolation}, ${attenuation_db})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_center_freq(${center_freq})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Raises the sample rate of an I/Q signal, and moves it from 0 Hz to the Center Frequency: the reverse of the Downconverter. The input's rate is Output Rate / Interpolation.

    Output Type: Float gives a real signal, for a sound card or a DAC. Complex gives I/Q, for a radio; the center may then also be 0 or negative.

    Bandwidth: the input must lie within this width, around 0 Hz. Rejection: the unwanted copies that raising the rate makes are at least this many dB down.

    The Center Frequency can change while running, also by a message to cmd with the key freq.

    Fixed while running: Output Rate, Bandwidth, Interpolation, Rejection, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

    In Python: upconverter_cf, upconverter_cc.

file_format: 1
