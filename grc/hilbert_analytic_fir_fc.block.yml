id: hilbert_analytic_fir_fc
label: Analytic Signal (FIR)
category: '[Hilbert]'
flags: [python]

parameters:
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
    hide: ${ 'none' if design in ('spec', 'length') else 'all' }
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

outputs:
-   domain: stream
    dtype: complex

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'fir')}
    make: |-
        % if design == 'spec':
        hilbert.analytic_fir_fc(hilbert.design.fir(${samp_rate}, ${low_edge}, ${attenuation_db}))
        % elif design == 'length':
        hilbert.analytic_fir_fc(hilbert.design.fir_equiripple(${samp_rate}, ${low_edge}, ${ntaps}))
        % elif design == 'window':
        hilbert.analytic_fir_fc(hilbert.design.fir_window(${ntaps}, ${window}))
        % else:
        hilbert.analytic_fir_fc(${taps})
        % endif
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - |-
        with hilbert.companion.live('${id}'):
        % if design == 'spec':
            self.${id}.set_taps(hilbert.design.fir(${samp_rate}, ${low_edge}, ${attenuation_db}))
        % elif design == 'length':
            self.${id}.set_taps(hilbert.design.fir_equiripple(${samp_rate}, ${low_edge}, ${ntaps}))
        % elif design == 'window':
            self.${id}.set_taps(hilbert.design.fir_window(${ntaps}, ${window}))
        % else:
            self.${id}.set_taps(${taps})
        % endif
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Turns a real signal into I/Q by removing its negative frequencies: a cosine becomes a complex tone of the same amplitude. All frequencies are delayed alike, by half the filter's length, so waveforms keep their shape.

    Rejection: how far down the negative frequencies are. It holds for signals from Low Edge to Sample Rate/2 - Low Edge. A lower edge or more dB needs more taps; the block finds the fewest that will do.

    Taps of your own must be antisymmetric and of odd length, with a positive tap after the middle one.

    The filter can change while running. Tags stay on their samples.

    Fixed while running: Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

file_format: 1
