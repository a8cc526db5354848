id: hilbert_channel_sink_x
label: Channel Sink
category: '[Hilbert]'
flags: [python]

parameters:
-   id: type
    label: Input Type
    dtype: enum
    default: f
    options: [f, c]
    option_labels: [Float, Complex]
    option_attributes:
        input: [float, complex]
    hide: part
-   id: pattern
    label: Pattern
    dtype: file_save
    default: '{freq}_{time}.wav'
-   id: samp_rate
    label: Sample Rate
    dtype: real
    default: samp_rate
-   id: freqs
    label: Frequencies (Hz)
    dtype: real_vector
    default: '[0]'
-   id: files
    label: One File for
    dtype: enum
    default: channel
    options: [channel, transmission, period]
    option_labels: [Each channel, Each transmission, Each period]
-   id: split
    label: Period (s)
    dtype: real
    default: '15'
    hide: ${ 'none' if files == 'period' else 'all' }
-   id: min_duration
    label: Min Duration (s)
    dtype: real
    default: '0'
    hide: ${ 'none' if min_duration else 'part' }
-   id: start_time
    label: Start Time (Unix s)
    dtype: raw
    default: None
    hide: ${ 'part' if start_time is None else 'none' }

inputs:
-   domain: stream
    dtype: ${ type.input }
    vlen: ${ len(freqs) if 1 <= len(freqs) <= 1024 else 1 }

templates:
    imports: |-
        from gnuradio import hilbert\
        <%! from gnuradio.hilbert import companion %>${companion.show_refusal(id, 'channel_sink')}
    make: |-
        hilbert.channel_sink_${type}(${pattern}, ${samp_rate}, ${freqs},
            split=${split if files == 'period' else "'squelch'" if files == 'transmission' else None},
            min_duration=${min_duration}, start_time=${start_time or None})
        <%! from gnuradio.hilbert import companion %>${companion.after_make(id, tagged='freqs')}
    callbacks:
    - <%! from gnuradio.hilbert import companion %>${companion.fixed_callback(id, tagged='freqs')}

documentation: |-
    Writes each of many channels to its own files. Set a Receiver's or a Tuner's Outputs to Packed in a vector, and connect it here.

    Pattern: the files' names. {freq} is the frequency in whole Hz, {channel} counts from 0, and {time:%H%M%S} is the UTC of a file's first sample, in strftime's codes. Folders are made. The extension chooses the format: .wav (16 bits), .npy or .sigmf-meta; for Float also .s16 and .f32; for Complex also .cs16, .cs8, .cu8 and .cf32.

    Sample Rate and Frequencies: the Receiver's Audio Rate and Dial, or the Tuner's Output Rate and Frequency. When a channel is retuned, its tags tell the sink.

    One File for Each transmission is a scanner, and needs a squelch in the Receiver. Each period is a skimmer: a file begins at every multiple of the Period in UTC, which is 15 s for FT8 and 120 s for WSPR.

    Min Duration: shorter files are dropped.

    Start Time: that of the first sample, if the stream has no rx_time tag. None is the computer's clock.

    A file gets its name when it is whole, and never replaces another. If a name is a named pipe, it feeds a live decoder, which may come, stall or go without harm.

    Fixed while running: Pattern, Sample Rate, Period, Min Duration, Start Time.

    In Python: channel_sink_f, channel_sink_c.

file_format: 1
