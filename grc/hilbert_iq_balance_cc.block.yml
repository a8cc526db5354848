id: hilbert_iq_balance_cc
label: I/Q Balance
category: '[Hilbert]'
flags: [python]

parameters:
-   id: samp_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: time_constant
    label: Time Constant (s)
    dtype: real
    default: '2.0'
-   id: remove_dc
    label: Remove DC
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
-   id: adapt
    label: Adapt
    dtype: bool
    default: 'True'
    options: ['True', 'False']
    option_labels: ['Yes', 'No']
-   id: gain_db
    label: Gain Error (dB)
    category: Calibration
    dtype: real
    default: '0'
    hide: ${ 'none' if gain_db else 'part' }
-   id: phase
    label: Phase Error (rad)
    category: Calibration
    dtype: real
    default: '0'
    hide: ${ 'none' if phase else 'part' }
-   id: skew
    label: Skew (samples)
    category: Calibration
    dtype: real
    default: '0'
    hide: ${ 'none' if skew else 'part' }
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
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'iq_balance')}
    make: |-
        hilbert.iq_balance_cc(${samp_rate}, ${time_constant}, remove_dc=${remove_dc})
        self.${id}.set_estimate(${gain_db}, ${phase}, ${skew})
        self.${id}.set_adapt(${adapt})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_time_constant(${time_constant})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_adapt(${adapt})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_estimate(${gain_db}, ${phase}, ${skew})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    Removes the mirror images that an I/Q mixer or a sound card leaves. Put it straight after the source, before any tuning.

    From the signals themselves it learns how Q differs from I: in gain (up to 3 dB), in phase (up to 20 degrees), and in skew, its lag (up to 2 samples). It waits while it cannot tell an error from a signal, as with FSK or AM around 0 Hz.

    Time Constant: how long it averages.

    Remove DC: takes out the spike at 0 Hz, and with it the carrier of a station tuned exactly there.

    The fields under Calibration are the error that it starts from. With Adapt set to No it stops learning, and keeps the correction that it has. A message to cmd takes the keys gain_db, phase, skew, adapt and time_constant.

    Fixed while running: Sample Rate, Remove DC, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

file_format: 1
