# SPDX-License-Identifier: GPL-3.0-or-later
"""What time shows and the mean spectrum does not: short bursts, and the traces of static."""

from collections.abc import Iterator

import numpy as np

from .frames import HANN_BINS, Array
from .measure import Signal, decibels, occupied
from .statistics import reach, runs, smoothed
from .survey import Survey

_CLEAR_DB = 8
_DEPTH = 1e-6  # below the strongest peak, the splatter of other signals passes for bursts


def _candidates(survey: Survey, span: int) -> Iterator[tuple[float, Signal]]:
    """The bursts about `span` frames long, each with the frequency of its peak."""
    waterfall = survey.waterfall
    freqs, peak = waterfall.freqs, waterfall.peaks[span]
    step, blocks = float(freqs[1] - freqs[0]), waterfall.frames / span
    if blocks < 8:
        return
    noise: Array = np.maximum(waterfall.mean - peak / blocks, _DEPTH * peak.max() + 1e-300)
    # The largest of n normal values is near sqrt(2 ln n).
    usual, rare = (reach(0.9 * span, np.sqrt(2 * np.log(blocks * odds))) for odds in (1, 1e8))
    ratio = peak / noise
    for first, stop in runs((smoothed(ratio, 5) > 1.1 * usual) | (ratio > rare)):
        top = first + int(ratio[first:stop].argmax())
        # At a filter's edge a column hears only a sliver of noise, which comes in slow swells.
        is_edge = noise[max(top - 2, 0) : top + 3].max() > 10 * noise[top]
        if ratio[top] < 1.25 * rare or is_edge:
            continue
        excess = np.maximum(peak - usual * noise, 1e-6 * noise)[first:stop]
        low, high = (float(freqs[first] + place * step) for place in occupied(excess))
        yield (
            float(freqs[first + excess.argmax()]),
            Signal(
                float(np.average(freqs[first:stop], weights=excess)),
                low,
                high,
                level_db=decibels(excess.sum() / HANN_BINS / blocks),
                snr_db=decibels(excess.sum() / (noise[first:stop].mean() * (high - low) / step)),
                extent=(float(freqs[first] - step / 2), float(freqs[stop - 1] + step / 2)),
            ),
        )


def find_bursts(survey: Survey, known: list[tuple[float, float]]) -> list[Signal]:
    """Those whose peak is outside the `known` ranges of frequency."""
    margin = 2 * float(survey.waterfall.freqs[1] - survey.waterfall.freqs[0])
    candidates = [found for span in survey.waterfall.peaks for found in _candidates(survey, span)]
    bursts: list[Signal] = []
    for peak, burst in sorted(candidates, key=lambda found: -found[1].level_db):
        taken = known + [other.extent for other in bursts]
        if not any(low - margin <= peak <= high + margin for low, high in taken):
            bursts.append(burst)
    return bursts


def is_static(survey: Survey, signal: Signal) -> bool:
    """Whether it is a chance hump in the spectrum of a few crashes, and gone between them."""
    waterfall = survey.waterfall
    columns, calm = waterfall.columns(signal.low, signal.high), waterfall.calm
    if signal.snr_db > _CLEAR_DB or calm[columns].sum() >= 0.7 * waterfall.mean[columns].sum():
        return False
    width = max(columns.stop - columns.start, 8)
    about = np.median(calm[max(columns.start - 2 * width, 0) : columns.stop + 2 * width])
    return decibels((calm[columns] - about).sum() / HANN_BINS) < signal.level_db - 6


def _both(strong: Signal, weak: Signal) -> Signal:
    share = 1 / (1 + 10 ** ((strong.level_db - weak.level_db) / 10))
    low, high = min(strong.low, weak.low), max(strong.high, weak.high)
    gain_db = -decibels(1 - share)
    return Signal(
        strong.freq if share < 0.2 else (low + high) / 2,
        low,
        high,
        level_db=strong.level_db + gain_db,
        snr_db=strong.snr_db + gain_db - decibels((high - low) / (strong.high - strong.low)),
        extent=(min(strong.extent[0], weak.extent[0]), max(strong.extent[1], weak.extent[1])),
    )


def joined(survey: Survey, signals: list[Signal]) -> list[Signal]:
    """Without those that only appear while a stronger burst is on. The list is strongest first.

    They become part of that burst, unless they are so faint as to be its splatter.
    """
    rows = survey.waterfall.rows
    if len(rows) < 8:
        return signals
    kept: list[Signal] = []
    traces: dict[int, Array] = {}  # of the bursts that are kept
    for signal in signals:
        trace = rows[:, survey.waterfall.columns(signal.low, signal.high)].sum(axis=1, dtype=float)
        least, usual = np.percentile(trace, [10, 50])
        trace = np.maximum(trace - usual, 0)
        on = trace > trace.max() / 3
        for index, other in traces.items():
            burst = kept[index]
            if on.mean() < 1 / 2 and (other[on] > 100 * trace[on]).all():
                break
            gap = max(burst.low - signal.high, signal.low - burst.high)
            is_alike = trace @ other > 0.85 * np.sqrt((trace @ trace) * (other @ other))
            is_brief = (other > other.max() / 3).mean() < 1 / 4
            if is_alike and is_brief and gap < 30 * (burst.high - burst.low):
                kept[index] = _both(burst, signal)
                break
        else:
            if trace.max() > 3 * usual and usual < 2.5 * least:
                traces[len(kept)] = trace
            kept.append(signal)
    return kept
