id: hilbert_downconverter_xc
label: Downconverter
category: '[Hilbert]'
flags: [python]

parameters:
-   id: type
    label: Input Type
    dtype: enum
    default: fc
    options: [fc, sc, bc, cc]
    option_labels: [Float, Short, Byte, Complex]
    option_attributes:
        input: [float, short, byte, complex]
    hide: part
-   id: samp_rate
    label: Input Rate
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
-   id: decimation
    label: Decimation
    dtype: real
    default: '2'
-   id: attenuation_db
    label: Rejection (dB)
    dtype: real
    default: '80'
-   id: transition_width
    label: Transition Width (Hz)
    dtype: raw
    default: None
    hide: ${ 'part' if transition_width is None else 'none' }
-   id: invert
    label: Invert Spectrum
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if invert else 'part' }
-   id: tuning_range
    label: Tuning Range (Hz)
    dtype: raw
    default: None
    hide: ${ 'part' if type != 'cc' else 'all' }
-   id: length_tag_key
    label: Length Tag Key
    category: Advanced
    dtype: string
    hide: part

inputs:
-   domain: stream
    dtype: ${ type.input }
-   domain: message
    id: cmd
    optional: true

outputs:
-   domain: stream
    dtype: complex

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'downconverter')}
    make: |-
        hilbert.downconverter_${type}(${samp_rate}, ${center_freq}, ${bandwidth}, ${decimation}, ${attenuation_db},
            transition_width=${transition_width or None}, invert=${invert}, tuning_range=${tuning_range or None})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_center_freq(${center_freq})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Moves one channel to 0 Hz and lowers the sample rate, giving I/Q at Input Rate / Decimation. For any output rate, or a bandwidth that changes while running, use the Tuner instead. Short and Byte inputs are scaled so that full scale is 1.

    Center Frequency: the channel's middle. For a real input it may be above Input Rate/2, if the ADC samples a higher band; the spectrum still comes out the right way up.

    Bandwidth: the width that passes unchanged. Rejection: aliases within it are at least this many dB down.

    Transition Width: with None, neighbours and their aliases remain in the output beside the channel. With a number, whatever is further than that beyond the channel's edge is removed too.

    Tuning Range, for a real input: (low, high), the centers that you will tune over. A wider range makes the filters longer; outside it the block warns, and may reject less. With None and a Decimation of 8 or more, you can tune at least to within one output rate of 0 and of Input Rate/2. With a smaller Decimation, None may cover only the first center.

    The Center Frequency can change while running, also by a message to cmd with the key freq. Add the key offset to name the input sample at which it changes.

    Fixed while running: Input Rate, Bandwidth, Decimation, Rejection, Transition Width, Invert Spectrum, Tuning Range, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

    In Python: downconverter_fc, downconverter_sc, downconverter_bc, downconverter_cc.

file_format: 1
