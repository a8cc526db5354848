id: hilbert_dc_restorer_ff
label: DC Restorer
category: '[Hilbert]'
flags: [python]

parameters:
-   id: pole
    label: Pole
    dtype: real
    default: 31 / 32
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
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'dc_restorer')}
    make: |-
        hilbert.dc_restorer_ff(${pole})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_pole(${pole})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Removes a signal's constant part (DC). After an AM detector, that is the carrier, and the audio is left.

    Pole: the nearer to 1, the less bass is lost. The corner frequency is about (1 - Pole) times the sample rate, over 6.28; at 48 kS/s, 0.998 puts it at 15 Hz. The filter is (1 - 1/z) / (1 - Pole/z).

    The Pole can change while running, also by a message to cmd with the key pole.

    Fixed while running: Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

file_format: 1
