id: hilbert_receiver_xf
label: Receiver
category: '[Hilbert]'
flags: [python]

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
-   id: input_freq
    label: Input Frequency (Hz)
    dtype: real
    default: '0'
-   id: freq
    label: Dial (Hz)
    dtype: real_vector
    default: samp_rate / 4
-   id: mode
    label: Mode
    dtype: string
    default: usb
    options: [usb, lsb, cw, am, sam, fm, pm, nfm, wfm]
    option_labels: [USB, LSB, CW, AM, Synchronous AM, Flat FM, PM, Narrow FM, Broadcast FM]
-   id: bandwidth
    label: Bandwidth (Hz)
    dtype: real
    default: '0'
    hide: ${ 'none' if bandwidth else 'part' }
-   id: agc
    label: AGC
    dtype: string
    default: slow
    options: [slow, fast, 'off']
    option_labels: [Slow, Fast, 'Off']
-   id: squelch_db
    label: Squelch (dBFS)
    dtype: raw
    default: None
    hide: ${ 'part' if squelch_db is None else 'none' }
-   id: squelch_snr_db
    label: Squelch SNR (dB)
    dtype: raw
    default: None
    hide: ${ 'part' if squelch_snr_db is None else 'none' }
-   id: squelch_hang
    label: Squelch Hang (s)
    dtype: real
    default: '0'
    hide: ${ 'none' if squelch_hang else 'part' }
-   id: low_cut
    label: Low Cut (Hz)
    dtype: raw
    default: None
    hide: ${ 'part' if low_cut is None else 'none' }
-   id: high_cut
    label: High Cut (Hz)
    dtype: raw
    default: None
    hide: ${ 'part' if high_cut is None else 'none' }
-   id: sideband
    label: SAM Sideband
    dtype: string
    default: both
    options: [both, upper, lower, auto]
    option_labels: [Both, Upper, Lower, The cleaner]
    hide: ${ 'none' if mode == 'sam' else 'part' }
-   id: pitch
    label: CW Pitch (Hz)
    dtype: real
    default: '700'
    hide: ${ 'none' if mode == 'cw' else 'part' }
-   id: deviation
    label: FM Deviation (Hz)
    dtype: real
    default: '0'
    hide: ${ 'none' if deviation else 'part' }
-   id: deemphasis
    label: FM De-emphasis (s)
    dtype: real
    default: '0'
    hide: ${ 'none' if deemphasis else 'part' }
-   id: max_bandwidth
    label: Max Bandwidth (Hz)
    dtype: raw
    default: None
    hide: ${ 'part' if max_bandwidth is None else 'none' }
-   id: attenuation_db
    label: Rejection (dB)
    dtype: real
    default: '80'
    hide: part
-   id: invert
    label: Invert Spectrum
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
    hide: ${ 'none' if invert else 'part' }
-   id: packed
    label: Outputs
    dtype: enum
    default: 'False'
    options: ['False', 'True']
    option_labels: [One for each channel, Packed in a vector]
    hide: ${ 'none' if packed == 'True' else 'part' }
-   id: threads
    label: Threads
    dtype: real
    default: '1'
    hide: ${ 'part' if threads == 1 else 'none' }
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
    dtype: float
    vlen: ${ len(freq) if packed == 'True' and 1 <= len(freq) <= 1024 else 1 }
    multiplicity: ${ len(freq) if packed != 'True' and 1 <= len(freq) <= 1024 else 1 }
-   domain: message
    id: freq
    optional: true

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'receiver')}
    make: |-
        hilbert.receiver_${type}(${samp_rate}, ${freq}, ${mode}, ${audio_rate},
            input_freq=${input_freq}, bandwidth=${bandwidth}, agc=${agc}, squelch_db=${squelch_db or None},
            pitch=${pitch}, deviation=${deviation}, deemphasis=${deemphasis},
            low_cut=${low_cut or None}, high_cut=${high_cut or None}, sideband=${sideband},
            squelch_snr_db=${squelch_snr_db or None}, squelch_hang=${squelch_hang},
            max_bandwidth=${max_bandwidth or None}, attenuation_db=${attenuation_db}, invert=${invert},
            packed=${packed}, threads=${threads})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id)}
    callbacks:
    - "with hilbert.companion.live('${id}'): self.${id}.set_input_freq(${input_freq})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_freq(${freq})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_mode(${mode})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_bandwidth(${bandwidth})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_agc(${agc})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_squelch_db(${squelch_db or None})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_pitch(${pitch})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_deviation(${deviation})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_deemphasis(${deemphasis})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_low_cut(${low_cut or None})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_high_cut(${high_cut or None})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_sideband(${sideband})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_squelch_snr_db(${squelch_snr_db or None})"
    - "with hilbert.companion.live('${id}'): self.${id}.set_squelch_hang(${squelch_hang})"
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id)}

documentation: |-
    A whole receiver: put it between a radio's source and an Audio Sink. It tunes, filters, demodulates and levels, and gives sound at exactly the Audio Rate.

    Input Frequency: the radio frequency at the input's 0 Hz. For an I/Q radio that is what it is tuned to; for an ADC leave it at 0.

    Dial: the radio frequency of the station's carrier. For USB and LSB that is where the carrier would be, with the speech beside it. A list, such as [7.074e6, 14.074e6], gives one output for each, up to 1024.

    Mode and AGC: pick one, or type the id of a QT GUI Chooser of strings. The modes are usb, lsb, cw, am, sam (synchronous AM), nfm (two-way radio) and wfm (broadcasts, in mono); fm and pm are flat, for decoders. The AGC is slow, fast or off, and brings weak and strong stations to one loudness.

    Bandwidth: 0 is the mode's own, which is 2700 Hz for USB and LSB, 500 for CW, 9000 for AM, 180e3 for broadcast FM, and 12500 for the rest.

    Squelch: the output is silent while the channel is weaker than this. Squelch SNR does the same by the dB above the noise, whatever the radio's gain; 6 suits most uses. None leaves either open. Squelch Hang keeps it open through fades and pauses. For an S-meter, point a Function Probe at level_db or snr_db.

    Low Cut and High Cut: the audio's edges; None is the mode's own. In USB and LSB they are the channel's edges.

    SAM Sideband: listen to one sideband of AM when the other is jammed.

    CW Pitch: the tone of a carrier that is on the dial.

    FM Deviation: the full swing. 0 is 0.4 times the Bandwidth, or 75e3 for broadcast FM. FM De-emphasis: 0 is the mode's own; Europe's broadcasts need 50e-6.

    Max Bandwidth: the widest that you will ask for while running. None is 20 kHz, or the first Bandwidth if that is more. To switch to broadcast FM, give 180e3.

    Rejection: how far down the neighbours are. Invert Spectrum: swaps upper and lower, for a radio that mirrors them.

    All from Input Frequency to FM De-emphasis can change while running, without a click. The cmd port takes a click from a QT GUI sink, or a dict with the key freq, channel, offset (the input sample at which to change), or the Python name of any of those fields. The freq port sends each new dial, for a display to follow.

    Outputs: with many channels, pack them. One port then carries a vector with a sample of each, for a Channel Sink, Vector to Streams or ZeroMQ. Threads: how many share the channels' work; 0 is one for every core.

    Fixed while running: Input Rate, Audio Rate, Max Bandwidth, Rejection, Invert Spectrum, Threads, Length Tag Key.

    Length Tag Key, under Advanced, is for packets: the name of their length tag, if that is not packet_len.

    In Python: receiver_cf, receiver_ff, receiver_sf, receiver_bf.

file_format: 1
