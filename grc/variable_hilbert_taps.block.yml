id: variable_hilbert_taps
label: Hilbert Taps
category: '[Hilbert]'
flags: [show_id, python]

parameters:
-   id: design
    label: Design
    dtype: enum
    default: spec
    options: [spec, length, window]
    option_labels: [Band and rejection, Band and length, Window]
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

value: ${ hilbert.companion.shown_taps(locals()) }

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'taps')}
    var_make: |-
        % if design == 'spec':
        self.${id} = ${id} = hilbert.design.fir(${samp_rate}, ${low_edge}, ${attenuation_db})
        % elif design == 'length':
        self.${id} = ${id} = hilbert.design.fir_equiripple(${samp_rate}, ${low_edge}, ${ntaps})
        % else:
        self.${id} = ${id} = hilbert.design.fir_window(${ntaps}, ${window})
        % endif
    callbacks:
    - |-
        with hilbert.companion.live('${id}'):
        % if design == 'spec':
            self.set_${id}(hilbert.design.fir(${samp_rate}, ${low_edge}, ${attenuation_db}))
        % elif design == 'length':
            self.set_${id}(hilbert.design.fir_equiripple(${samp_rate}, ${low_edge}, ${ntaps}))
        % else:
            self.set_${id}(hilbert.design.fir_window(${ntaps}, ${window}))
        % endif

documentation: |-
    A variable that holds the taps of a FIR Hilbert transformer. Type its id into the Taps field of Analytic Signal (FIR) or of the detector for real input.

    Rejection: how far down the negative frequencies are. It holds for signals from Low Edge to Sample Rate/2 - Low Edge.

    To keep the editor quick, a design of more than 1500 taps is made only when the flowgraph runs. Until then the variable shows a simpler filter of about that length.

file_format: 1
