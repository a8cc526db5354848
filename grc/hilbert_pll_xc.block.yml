id: hilbert_pll_xc
label: Analytic PLL
category: '[Hilbert]'
flags: [python]

parameters:
-   id: type
    label: Input Type
    dtype: enum
    default: fc
    options: [fc, cc]
    option_labels: [Float, Complex]
    option_attributes:
        input: [float, complex]
    hide: part
-   id: samp_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: center_freq
    label: Center Frequency (Hz)
    dtype: real
    default: '1000'
-   id: loop_bandwidth
    label: Loop Bandwidth (Hz)
    dtype: real
    default: '20'
-   id: max_offset
    label: Maximum Offset (Hz)
    dtype: real
    default: '100'
-   id: damping
    label: Damping
    dtype: real
    default: '0.707'
    hide: part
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
    label: osc
-   domain: stream
    dtype: float
    label: error
    optional: true
-   domain: stream
    dtype: float
    label: freq
    optional: true
-   domain: message
    id: lock
    optional: true
-   domain: message
    id: lock_pair
    optional: true

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'pll')}
    make: |-
        hilbert.pll_${type}(${samp_rate}, ${center_freq}, ${loop_bandwidth}, ${max_offset}, ${damping})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_center_freq(${center_freq})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_loop_bandwidth(${loop_bandwidth})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_max_offset(${max_offset})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_damping(${damping})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    A phase-locked loop: it finds the strongest carrier within Maximum Offset of the Center Frequency, even in noise or beside a stronger neighbour, and follows it. The osc output is a clean copy of that carrier, with an amplitude of 1 and none of the ripple at twice its frequency that a plain loop has.

    Loop Bandwidth: a narrow loop holds a weaker carrier, and a wide one follows faster. It is the one-sided noise bandwidth, whatever the input's level.

    The outputs error (radians) and freq (Hz) are optional, but freq needs error to be connected too. The lock port sends true when the loop locks, and false when it loses the carrier. lock_pair sends the same as a pair, for QT GUI LED Indicator and Message Pair to Var.

    Center Frequency, Loop Bandwidth, Maximum Offset and Damping can change while running, also by a message to cmd with the keys freq, loop_bandwidth, max_offset and damping.

    Fixed while running: Sample Rate, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

    In Python: pll_fc, pll_cc.

file_format: 1
