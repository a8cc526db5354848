id: hilbert_analytic_iir_fc
label: Analytic Signal (IIR)
category: '[Hilbert]'
flags: [python]

parameters:
-   id: design
    label: Design
    dtype: enum
    default: spec
    options: [spec, count, own]
    option_labels: [Band and rejection, Band and size, Own coefficients]
    hide: part
-   id: samp_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
    hide: ${ 'none' if design != 'own' else 'all' }
-   id: low_edge
    label: Low Edge (Hz)
    dtype: real
    default: '300'
    hide: ${ 'none' if design != 'own' else 'all' }
-   id: attenuation_db
    label: Rejection (dB)
    dtype: real
    default: '80'
    hide: ${ 'none' if design == 'spec' else 'all' }
-   id: ncoefs
    label: Number of Coefficients
    dtype: real
    default: '8'
    hide: ${ 'none' if design == 'count' else 'all' }
-   id: coefs
    label: Coefficients
    dtype: real_vector
    default: hilbert.design.iir_geometric(12)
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
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'iir')}
    make: |-
        % if design == 'spec':
        hilbert.analytic_iir_fc(hilbert.design.iir(${samp_rate}, ${low_edge}, ${attenuation_db}))
        % elif design == 'count':
        hilbert.analytic_iir_fc(hilbert.design.iir_elliptic(${samp_rate}, ${low_edge}, ${ncoefs}))
        % else:
        hilbert.analytic_iir_fc(${coefs})
        % endif
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - |-
        with hilbert.companion.live('${id}'):
        % if design == 'spec':
            self.${id}.set_coefs(hilbert.design.iir(${samp_rate}, ${low_edge}, ${attenuation_db}))
        % elif design == 'count':
            self.${id}.set_coefs(hilbert.design.iir_elliptic(${samp_rate}, ${low_edge}, ${ncoefs}))
        % else:
            self.${id}.set_coefs(${coefs})
        % endif
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Turns a real signal into I/Q by removing its negative frequencies, with two chains of all-pass filters. It has almost no delay, and stays cheap even with a very low edge. But it delays some frequencies more than others, which changes a waveform's shape: use it for live audio, and the FIR block for data.

    Rejection: how far down the negative frequencies are. It holds for signals from Low Edge to Sample Rate/2 - Low Edge.

    Coefficients of your own must be in ascending order, from 0 to below 1.

    The filter can change while running. It then starts afresh, which may click.

    Fixed while running: Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

file_format: 1
