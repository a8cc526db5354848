id: hilbert_detector_cf
label: AM/PM/FM Detector
category: '[Hilbert]'
flags: [python]

parameters:
-   id: mode
    label: Mode
    dtype: enum
    default: am
    options: [am, pm, fm]
    option_labels: [AM (envelope), PM (radians), FM (Hz)]
-   id: samp_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
    hide: ${ 'none' if mode != 'am' else 'all' }
-   id: center_freq
    label: Center Frequency (Hz)
    dtype: real
    default: '0'
    hide: ${ 'none' if mode != 'am' else 'all' }
-   id: unwrap
    label: Unwrap Phase
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if mode == 'pm' else 'all' }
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
    dtype: float

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'detector')}
    make: |-
        hilbert.detector_cf('${mode}', ${samp_rate}, ${center_freq}, ${unwrap})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_center_freq(${center_freq})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Gives the amplitude, phase or frequency of an I/Q signal, sample by sample. It does not filter, so the input should hold one station. To listen to a radio, use the Receiver instead.

    Mode: AM gives the envelope. PM gives the phase against a carrier at the Center Frequency, in radians; with Unwrap Phase it counts on past half a turn. FM gives the distance from the Center Frequency, in Hz. A sample of zero gives 0.

    The Center Frequency can change while running, also by a message to cmd with the key freq.

    Fixed while running: Sample Rate, Unwrap Phase, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

file_format: 1
