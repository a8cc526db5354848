id: hilbert_recording_source_x
label: Recording Source
category: '[Hilbert]'
flags: [show_id, python]

parameters:
-   id: path
    label: File
    dtype: file_open
-   id: type
    label: Output Type
    dtype: enum
    default: c
    options: [c, f]
    option_labels: [Complex, Float]
    option_attributes:
        output: [complex, float]
    hide: part
-   id: repeat
    label: Repeat
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: ['No', 'Yes']
-   id: start
    label: Start (s)
    dtype: real
    default: '0'
    hide: ${ 'none' if start else 'part' }
-   id: duration
    label: Duration (s)
    dtype: raw
    default: None
    hide: ${ 'part' if duration is None else 'none' }
-   id: rate
    label: Sample Rate
    dtype: raw
    default: None
    hide: ${ 'part' if rate is None else 'none' }
-   id: input_freq
    label: Input Frequency (Hz)
    dtype: raw
    default: None
    hide: ${ 'part' if input_freq is None else 'none' }
-   id: format
    label: Format
    dtype: enum
    default: auto
    options: [auto, cu8, cs8, cs16, cu16, cs24, cs32, cf32, u8, s8, u12, s16, u16, f32]
    option_labels: [From the file]
    hide: ${ 'part' if format == 'auto' else 'none' }
-   id: iq
    label: I/Q Pair
    dtype: bool
    default: 'False'
    options: ['False', 'True']
    option_labels: [From the file, 'Yes']
    hide: ${ 'none' if iq else 'part' }
-   id: channel
    label: Channel
    dtype: raw
    default: None
    hide: ${ 'part' if channel is None else 'none' }
# It stays last, so that the other fields have been evaluated before it.
-   id: check
    label: Recording
    dtype: ${ hilbert.recordings.dialog.check(locals()) }
    hide: all

outputs:
-   domain: stream
    dtype: ${ type.output }

value: ${ hilbert.recordings.dialog.stand_in(locals()) }

# As a variable it is made before the blocks and variables that ask it for its rate. Its keywords
# are quoted, or Companion would take `rate=` for the use of a variable of that name. So is a
# file's full name, which Companion quotes only after it has sorted the variables.
templates:
    imports: from gnuradio import hilbert
    var_make: |-
        <% name = str(path) %>\
        self.${id} = ${id} = hilbert.recording_source_${type}(${repr(name) if name[:1] == '/' or name[1:2] == ':' else name}, ${repeat}, **{
            'start': ${start}, 'duration': ${duration or None}, 'rate': ${rate or None}, 'input_freq': ${input_freq or None},
            'format': ${None if format == 'auto' else repr(str(format))}, 'iq': ${iq}, 'channel': ${channel or None}})

documentation: |-
    Plays a recording as a radio program saved it: from SDR#, GQRX, SDR++, KiwiSDR, SDRangel, SatDump, rtl_433 and others, or any WAV, FLAC, SigMF or NumPy file. It finds the sample type, the rate and the centre by itself.

    Other blocks can ask it for these. If its ID is recording, give a Receiver an Input Rate of recording.samp_rate() and an Input Frequency of recording.input_freq(). Then choosing another file needs no other edit. If the file states no centre, input_freq() is 0, and the dial is an offset.

    It sets no pace: an Audio Sink or a Throttle must.

    File: a file, or a named pipe. The editor does not read a pipe, so it checks other blocks against the Sample Rate and Input Frequency that you give, or else 1 MS/s and 0 Hz.

    Output Type: Complex for I/Q, and Float for a real signal.

    Start and Duration: the part that is played. None plays to the end.

    The other fields are for a file that says too little, or something wrong. Input Frequency is the radio frequency at 0 Hz. Format is the type of raw samples, where c means I/Q. I/Q Pair reads two channels as I and Q, and Channel reads one, counted from 0.

    The first sample is tagged with rx_rate, and with rx_freq and rx_time if they are known. A SigMF capture that changes them is tagged too.

    No field can change while running.

    In Python: recording_source_c, recording_source_f.

file_format: 1
