id: hilbert_tuning_panel_xf
label: Tuning Panel
category: '[Hilbert]'
flags: [python, need_qt_gui]

parameters:
-   id: type
    label: Input Type
    dtype: enum
    default: cf
    options: [cf, ff, sf, bf]
    option_labels: [Complex, Float, Short, Byte]
    option_attributes:
        input: [complex, float, short, byte]
    hide: part
-   id: samp_rate
    label: Input Rate
    dtype: real
    default: samp_rate
-   id: audio_rate
    label: Audio Rate
    dtype: real
    default: '48000'
-   id: radio
    label: Soapy Source ID
    dtype: string
    hide: ${ 'none' if radio else 'part' }
-   id: input_freq
    label: Input Frequency (Hz)
    dtype: real
    default: '0'
    hide: ${ 'all' if radio else 'none' }
-   id: freq
    label: Dial (Hz)
    dtype: real
    default: samp_rate / 4
-   id: mode
    label: Mode
    dtype: string
    default: am
    options: [am, sam, lsb, usb, cw, nfm, wfm, fm, pm]
    option_labels: [AM, Synchronous AM, LSB, USB, CW, Narrow FM, Broadcast FM, Flat FM, PM]
-   id: agc
    label: AGC
    dtype: string
    default: slow
    options: [slow, fast, 'off']
    option_labels: [Slow, Fast, 'Off']
    hide: part
-   id: squelch_snr_db
    label: Squelch SNR (dB)
    dtype: raw
    default: None
    hide: ${ 'part' if squelch_snr_db is None else 'none' }
-   id: volume_db
    label: Volume (dB)
    dtype: real
    default: '-6'
    hide: part
-   id: deemphasis
    label: Broadcast De-emphasis (s)
    dtype: real
    default: 75e-6
    hide: part
-   id: stations
    label: Stations
    dtype: raw
    default: None
    hide: part
-   id: gui_hint
    label: GUI Hint
    dtype: gui_hint
    hide: part

inputs:
-   domain: stream
    dtype: ${ type.input }
-   domain: message
    id: cmd
    optional: true

outputs:
-   domain: stream
    dtype: float
-   domain: message
    id: freq
    optional: true

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'tuning_panel')}
    make: |-
        hilbert.tuning_panel_${type}(${samp_rate}, ${freq}, ${mode}, ${audio_rate},
            input_freq=${input_freq}, agc=${agc}, squelch_snr_db=${squelch_snr_db or None},
            volume_db=${volume_db}, deemphasis=${deemphasis}, stations=${stations or None},
            **{'radio': ${'self.' + radio() if radio() else None}})
        ${gui_hint() % ('self.%s.widget()' % id)}
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_input_freq(${input_freq})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_freq(${freq})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_mode(${mode})"
    - "with hilbert.companion.live('${id}'): self.${id}.receiver.set_agc(${agc})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_squelch_snr_db(${squelch_snr_db or None})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_volume_db(${volume_db})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    A Receiver with a window: spectrum, waterfall, dial, mode, squelch, S-meter and volume. Put it between a radio's source and an Audio Sink.

    In the window, click a signal to tune to it. The wheel and the arrow keys step, and Ctrl with the wheel zooms. Drag the shaded passband or its edges, or type a frequency.

    Input Frequency: the radio frequency at the input's 0 Hz. For an I/Q radio that is what it is tuned to; for an ADC leave it at 0.

    Soapy Source ID: the ID of the Soapy source that feeds the panel, in place of an Input Frequency. The panel then tunes that radio, retunes it when the dial leaves the band, and has a slider for its gain.

    Dial, Mode, AGC, Squelch SNR and Volume are where the controls start. Squelch SNR is in dB above the noise; None is open. Volume is from -60 to 0 dB, at which the sound is limited to a peak of 0.5.

    Broadcast De-emphasis: 75e-6 in the Americas, and 50e-6 in Europe.

    Stations: dials to mark on the spectrum, with their modes, such as {7.074e6: 'usb'}. A click on a mark sets both.

    The cmd and freq ports are the Receiver's, and the window follows what cmd changes.

    Fixed while running: Input Rate, Audio Rate, Soapy Source ID, Broadcast De-emphasis, Stations.

    In Python: tuning_panel_cf, tuning_panel_ff, tuning_panel_sf, tuning_panel_bf.

file_format: 1
