id: hilbert_blanker_cc
label: Noise Blanker
category: '[Hilbert]'
flags: [python]

parameters:
-   id: samp_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: threshold_db
    label: Threshold (dB)
    dtype: real
    default: '14'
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
    dtype: complex

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'blanker')}
    make: |-
        hilbert.blanker_cc(${samp_rate}, ${threshold_db})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_threshold_db(${threshold_db})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Removes the clicks of ignition, electric fences and power lines. Put it on the wide stream, before the Receiver or any other narrow filter, where an impulse is still short.

    It finds impulses also under stronger stations, and keeps those stations whole. Samples that no impulse hit are only delayed.

    Threshold: how far an impulse must stand above the noise. It seldom needs changing. Raise it if a wanted signal is made of very short pulses. It can change while running, also by a message to cmd with the key threshold_db.

    A Function Probe on repaired_share reads the share of samples that it repairs.

    Fixed while running: Sample Rate, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

file_format: 1
