id: hilbert_detector_ff
label: AM/PM/FM Detector (Real Input)
category: '[Hilbert]'
flags: [python]

parameters:
-   id: mode
    label: Mode
    dtype: enum
    default: am
    options: [am, pm, fm]
    option_labels: [AM (envelope), PM (radians), FM (Hz)]
-   id: center_freq
    label: Center Frequency (Hz)
    dtype: real
    default: samp_rate / 4
    hide: ${ 'none' if mode != 'am' else 'all' }
-   id: unwrap
    label: Unwrap Phase
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if mode == 'pm' else 'all' }
-   id: design
    label: Design
    dtype: enum
    default: spec
    options: [spec, length, window, own]
    option_labels: [Band and rejection, Band and length, Window, Own taps]
    hide: part
-   id: samp_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
    hide: ${ 'none' if mode != 'am' or design in ('spec', 'length') else 'all' }
-   id: low_edge
    label: Low Edge (Hz)
    dtype: real
    default: '300'
    hide: ${ 'none' if design in ('spec', 'length') else 'all' }
-   id: attenuation_db
    label: Rejection (dB)
    dtype: real
    default: '80'
    hide: ${ 'none' if design == 'spec' else 'all' }
-   id: ntaps
    label: Number of Taps
    dtype: real
    default: '65'
    hide: ${ 'none' if design in ('length', 'window') else 'all' }
-   id: window
    label: Window
    dtype: raw
    default: "'hamming'"
    options: ["'hamming'", "'hann'", "'blackman'", "'blackmanharris'", "('kaiser', 8)", "'boxcar'"]
    option_labels: [Hamming, Hann, Blackman, Blackman-Harris, Kaiser 8, Rectangular]
    hide: ${ 'none' if design == 'window' else 'all' }
-   id: taps
    label: Taps
    dtype: real_vector
    default: hilbert.design.fir_window(65)
    hide: ${ 'none' if design == 'own' else 'all' }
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
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'detector')}
    make: |-
        % if design == 'spec':
        hilbert.detector_ff('${mode}', ${samp_rate}, ${center_freq}, hilbert.design.fir(${samp_rate}, ${low_edge}, ${attenuation_db}), ${unwrap})
        % elif design == 'length':
        hilbert.detector_ff('${mode}', ${samp_rate}, ${center_freq}, hilbert.design.fir_equiripple(${samp_rate}, ${low_edge}, ${ntaps}), ${unwrap})
        % elif design == 'window':
        hilbert.detector_ff('${mode}', ${samp_rate}, ${center_freq}, hilbert.design.fir_window(${ntaps}, ${window}), ${unwrap})
        % else:
        hilbert.detector_ff('${mode}', ${samp_rate}, ${center_freq}, ${taps}, ${unwrap})
        % endif
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_center_freq(${center_freq})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Gives the amplitude, phase or frequency of a real signal, sample by sample. It first turns the signal into I/Q, as Analytic Signal (FIR) does. The input should hold one station, between Low Edge and Sample Rate/2 - Low Edge.

    Mode: AM gives the envelope. PM gives the phase against a carrier at the Center Frequency, in radians; with Unwrap Phase it counts on past half a turn. FM gives the distance from the Center Frequency, in Hz. A sample of zero gives 0.

    Rejection: more dB leaves less ripple in the output, and takes a longer filter.

    The Center Frequency can change while running, also by a message to cmd with the key freq.

    Fixed while running: Unwrap Phase, Sample Rate, Low Edge, Rejection, Number of Taps, Window, Taps, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

file_format: 1
