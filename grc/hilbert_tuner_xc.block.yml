id: hilbert_tuner_xc
label: Tuner
category: '[Hilbert]'
flags: [python]

parameters:
-   id: type
    label: Input Type
    dtype: enum
    default: cc
    options: [cc, fc, sc, bc]
    option_labels: [Complex, Float, Short, Byte]
    option_attributes:
        input: [complex, float, short, byte]
    hide: part
-   id: samp_rate
    label: Input Rate
    dtype: real
    default: samp_rate
-   id: out_rate
    label: Output Rate
    dtype: real
    default: '12000'
-   id: input_freq
    label: Input Frequency (Hz)
    dtype: real
    default: '0'
-   id: freq
    label: Frequency (Hz)
    dtype: real_vector
    default: samp_rate / 4
-   id: bandwidth
    label: Bandwidth (Hz)
    dtype: real
    default: '8000'
-   id: transition_width
    label: Transition Width (Hz)
    dtype: raw
    default: None
    hide: ${ 'part' if transition_width is None else 'none' }
-   id: attenuation_db
    label: Rejection (dB)
    dtype: real
    default: '80'
    hide: part
-   id: invert
    label: Invert Spectrum
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if invert else 'part' }
-   id: packed
    label: Outputs
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [One for each channel, Packed in a vector]
    hide: ${ 'none' if packed == 'True' else 'part' }
-   id: threads
    label: Threads
    dtype: real
    default: '1'
    hide: ${ 'part' if threads == 1 else 'none' }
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
    vlen: ${ len(freq) if packed == 'True' and 1 <= len(freq) <= 1024 else 1 }
    multiplicity: ${ len(freq) if packed != 'True' and 1 <= len(freq) <= 1024 else 1 }
-   domain: message
    id: freq
    optional: true

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'tuner')}
    make: |-
        hilbert.tuner_${type}(${samp_rate}, ${freq}, ${bandwidth}, ${out_rate}, ${attenuation_db},
            input_freq=${input_freq}, transition_width=${transition_width or None}, invert=${invert},
            packed=${packed}, threads=${threads})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_input_freq(${input_freq})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_freq(${freq})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_bandwidth(${bandwidth})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Picks one channel out of a radio's samples, and gives it as I/Q at exactly the Output Rate, with its neighbours removed. For sound, use the Receiver instead.

    Output Rate: any rate up to the Input Rate. It need not divide it.

    Input Frequency: the radio frequency at the input's 0 Hz. For an I/Q radio that is what it is tuned to; for an ADC leave it at 0.

    Frequency: the radio frequency of the channel's middle. A list, such as [7.074e6, 14.074e6], gives one output for each, up to 1024.

    Bandwidth: the width that passes unchanged, from 0.001 to 0.9 times the Output Rate.

    Transition Width: how far beyond the channel's edge a signal must be to be lowered by the full Rejection. None is a quarter of the Bandwidth, or less if the Output Rate leaves no room.

    Invert Spectrum: swaps upper and lower, for a radio that mirrors them.

    Frequency, Input Frequency and Bandwidth can change while running. A channel that is tuned out of the input is silent until it is back. The cmd port takes a click from a QT GUI sink, or a dict with any of the keys freq, channel, input_freq, bandwidth and offset (the input sample at which to change). The freq port sends each new frequency, for a dial or an axis to follow.

    Outputs: with many channels, pack them. One port then carries a vector with a sample of each, for a Channel Sink, Vector to Streams or ZeroMQ. Threads: how many share the channels' work; 0 is one for every core.

    Fixed while running: Input Rate, Output Rate, Transition Width, Rejection, Invert Spectrum, Threads, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

    In Python: tuner_cc, tuner_fc, tuner_sc, tuner_bc.

file_format: 1
