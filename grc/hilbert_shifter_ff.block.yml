id: hilbert_shifter_ff
label: Frequency/Phase Shifter
category: '[Hilbert]'
flags: [python]

parameters:
-   id: samp_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: freq
    label: Frequency Shift (Hz)
    dtype: real
    default: '0'
-   id: phase
    label: Phase Shift (rad)
    dtype: real
    default: '0'
-   id: method
    label: Method
    dtype: enum
    default: fir
    options: [fir, iir]
    option_labels: [FIR (linear phase), IIR (low delay)]
-   id: low_edge
    label: Low Edge (Hz)
    dtype: real
    default: '100'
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
    dtype: float

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'shifter')}
    make: |-
        hilbert.shifter_ff(${samp_rate}, ${low_edge}, ${freq}, ${phase}, method='${method}', attenuation_db=${attenuation_db})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_freq(${freq})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_phase(${phase})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Moves every frequency of a real signal by the same number of Hz, and turns every phase by the same angle.

    Rejection: how far down the unwanted copy is, the one that moves the other way. It holds for signals from Low Edge to Sample Rate/2 - Low Edge.

    Both shifts can change while running without a click, also by a message to cmd with the keys freq and phase.

    Fixed while running: Sample Rate, Low Edge, Rejection, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

file_format: 1
