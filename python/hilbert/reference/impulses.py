# SPDX-License-Identifier: GPL-3.0-or-later
"""The noise blanker: impulses are found in a linear predictor's error, and subtracted."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from .parts import Array, _delayed

_ORDER = 32  # of the predictor
_SEGMENT = 256  # the samples that it learns from at a time
_LEAD = 32  # how long before the first peak in the error an impulse may begin
_PROBES = 16  # of the noise level in each span, and the samples in each probe


def _power(z: Array) -> Array:
    return np.asarray(np.abs(z) ** 2)


def _errors(z: Array, first: int, count: int, a: Array) -> Array:
    """The forward prediction error from `z[first]` on."""
    return np.convolve(z[first - len(a) + 1 : first + count], a, "valid")


class _Predictor:
    """The error filter `a`, and `quick`, which is the shortest that does nearly as well."""

    def __init__(self) -> None:
        self.a: Array = np.eye(_ORDER + 1, dtype=complex)[0]
        self.quick: Array = self.a[:1]
        self.rounding = 0.0
        self._spectrum = np.zeros(_SEGMENT)

    def learn(self, segment: Array) -> None:
        window = np.kaiser(_SEGMENT, 11)
        powers = _power(np.fft.fft(segment * window))
        if not 0 < powers.mean() < np.inf:
            return
        self.rounding = 1e-10 * powers.mean() / (window @ window)
        powers += 1e-10 * powers.mean()
        geometric_mean = np.exp(np.log(powers.reshape(32, -1).mean(1)).mean())
        self._spectrum = 7 / 8 * self._spectrum + powers / geometric_mean
        quartile = np.sort(self._spectrum.reshape(32, -1).mean(1))[8]
        lags = np.fft.ifft(np.maximum(self._spectrum, quartile))
        filters, errors = [np.ones(1, complex)], [lags[0].real]
        for order in range(1, _ORDER + 1):  # Levinson's recursion
            reflection = -(filters[-1] @ lags[order:0:-1]) / errors[-1]
            longer = np.append(filters[-1], 0)
            filters.append(longer + reflection * longer[::-1].conj())
            errors.append(errors[-1] * (1 - abs(reflection) ** 2))
        self.a = filters[-1]
        self.quick = next(a for a, e in zip(filters, errors, strict=True) if e <= 1.4 * errors[-1])


@dataclass
class _Outline:
    """The samples that were hit. The errors run on for `_ORDER` samples after them."""

    first: int
    envelope: Array
    forward: Array
    backward: Array
    is_cut: bool  # more hits follow, for which there was no room

    def overlap(self, gain: float) -> float:
        """Of the two errors: 0 for a step, and 1 or more for a click."""
        lesser = np.minimum(self.forward, self.backward)[: len(self.envelope)]
        return float(lesser.sum() * gain / self.forward.sum())


def _trace(
    z: Array, a: Array, start: int, peak: int, room: int, level: float, threshold: float
) -> tuple[_Outline | None, int]:
    """The hits about `peak`, and where the search goes on."""
    forward = _power(_errors(z, start, room, a))
    backward = _power(_errors(z, start + _ORDER, room, a[::-1].conj()))
    lesser = np.minimum(forward, backward)
    smooth = np.convolve(lesser, np.array([1, 2, 3, 2, 1]) / 9, "same")
    runs = np.flatnonzero(np.diff(smooth > 2.5 * level, prepend=False, append=False))
    envelope, is_cut = np.zeros(room), False
    end, searched = 0, peak - start + _ORDER
    for rise, fall in runs.reshape(-1, 2).tolist():
        if rise >= max(end, peak - start) + _ORDER:
            break
        searched = max(searched, fall)
        if lesser[rise:fall].max() > threshold:
            if fall + _ORDER > room:
                is_cut, searched = True, end or fall
                break
            envelope[rise:fall], end = smooth[rise:fall], fall
            searched = max(searched, end + _ORDER)
    if not end:
        return None, start + searched
    first = int(np.flatnonzero(envelope)[0])
    rung = slice(first, end + _ORDER)
    hits = _Outline(start + first, envelope[first:end], forward[rung], backward[rung], is_cut)
    return hits, start + searched


def _estimate(z: Array, a: Array, hits: _Outline, level: float) -> Array:
    """The d that minimises |prediction error of z - d|² / level + |d|² / envelope."""
    length, hit = len(hits.envelope), np.flatnonzero(hits.envelope)
    gain, duration = _power(a).sum(), hits.envelope.sum() ** 2 / (hits.envelope @ hits.envelope)
    caution = hits.overlap(gain) * max(duration / (4 * _ORDER), 1)
    weights = caution * level / hits.envelope[hit] + 1e-10 * gain
    filtering = np.array([np.pad(a, (n, length - n - 1)) for n in hit])
    normal = filtering.conj() @ filtering.T + np.diag(weights)
    impulse = np.zeros(length, complex)
    errors = _errors(z, hits.first, length + _ORDER, a)
    impulse[hit] = np.linalg.solve(normal, filtering.conj() @ errors)
    return impulse


def _is_burst_of_carrier(z: Array, shortest: float) -> bool:
    turns = z[1:] * z[:-1].conj()
    is_steady = np.vdot(turns[:-1], turns[1:]).real > 0.8 * _power(turns).sum()
    return bool(is_steady and _power(z).sum() >= shortest * _power(z).max())


def _is_impulse(
    z: Array, a: Array, hits: _Outline, impulse: Array, level: float, loudness: float, keyed: bool
) -> bool:
    length, gain = len(impulse), _power(a).sum()
    own = np.convolve(impulse, a)
    error = hits.forward.sum() / level
    after = min(hits.forward[length:].sum(), hits.backward[length:].sum()) / level
    remaining = _power(_errors(z, hits.first, length + _ORDER, a) - own).sum() / level
    left = max(remaining - min(after, 1.3 * _ORDER), 0) + 4
    overlap = min(hits.overlap(gain), 1)
    white = min(_power(own).sum() / _power(impulse).sum() / gain, 1)
    weighted = error * np.sqrt(overlap) * white**2
    return bool(
        (loudness > (10 if keyed else 2) and error * white**2 > 2.5 * left)
        or (white > 0.75 and overlap > 0.5 and error > 20 * left)
        or weighted > (300 + 0.3 * left**2 if keyed else 15 + 0.1 * left**2)
    )


def _repair(
    z: Array, a: Array, hits: _Outline, start: int, level: float, shortest: float, keyed: bool
) -> bool:
    """Changes `z` in place, if the hits are an impulse."""
    first, end = hits.first, hits.first + len(hits.envelope)
    before, after = (_power(z[n : n + _ORDER]).max() for n in (first - _ORDER, end))
    loudness = _power(z[first:end]).max() / max(before, 0 if hits.is_cut else after, level)
    impulse = _estimate(z, a, hits, level)
    if (
        (loudness > 10 and _is_burst_of_carrier(z[first:end], shortest))
        or not _is_impulse(z, a, hits, impulse, level, loudness, keyed)
        or _is_burst_of_carrier(impulse, shortest)
    ):
        return False
    repaired, limit = z[first:end] - impulse, _power(z[start - _SEGMENT : end + 2 * _ORDER]).max()
    if _power(repaired).max() > 2 * limit:
        return False
    z[first:end] = repaired * np.sqrt(limit / np.maximum(_power(repaired), limit))
    return True


def _quantising_step(z: Array, at: int) -> float:
    """The power of the smallest step near `at`, if most samples before it repeat."""
    steps = _power(np.diff(z[at - _ORDER - 1 : at + _ORDER]))
    is_coarse = np.count_nonzero(steps[:_ORDER]) < _ORDER / 2
    return float(steps[steps > 0].min(initial=1e38)) if is_coarse else 0


class _Watch:
    """The quick prediction error of the stream, and probes of its level."""

    def __init__(self, length: int, span: int) -> None:
        self.span, self.stride = span, span // _PROBES
        self.powers, self._means = np.zeros(length), np.zeros(length // self.stride)

    def measure(self, z: Array, first: int, model: _Predictor) -> None:
        powers = _power(_errors(z, first, self.span, model.quick))
        means = np.nan_to_num(powers.reshape(_PROBES, -1)[:, :_PROBES].mean(1), nan=1e38)
        self.powers[first : first + self.span] = powers
        self.probes(first)[:] = np.maximum(means, model.rounding)

    def probes(self, first: int) -> Array:
        return self._means[first // self.stride :][:_PROBES]

    def quartile(self, first: int) -> float:
        return float(1.15 * np.sort(self.probes(first))[_PROBES // 4])

    def levels(self, first: int) -> Array:
        """For each sample of a span: the greater of the quartiles before and after it."""
        ends = first + self.stride * np.arange(1, _PROBES + 1)
        greater = [max(self.quartile(end - self.span), self.quartile(end)) for end in ends]
        return np.repeat(np.maximum(greater, self.probes(first).min()), self.stride)


def blanker(x: ArrayLike, samp_rate: float, threshold_db: float = 14) -> Array:
    """`blanker_cc`. Where an error lies within rounding of a limit, the two may decide apart."""
    span = int(np.clip(2 ** np.ceil(np.log2(2.5e-3 * samp_rate)), _SEGMENT, 4096))
    ratio, shortest = 10 ** (threshold_db / 10), max(11, 15e-6 * samp_rate)
    origin = 2 * span
    z = np.pad(np.asarray(x, complex), (origin, 0))
    model, watch = _Predictor(), _Watch(len(z), span)
    learnt_level, learnt_at, keyed_until = 0.0, origin - span, 0
    resume = settled = origin

    for newer in range(origin, len(z) - span + 1, span):
        older, newest = newer - span, slice(newer + span - _SEGMENT, newer + span)
        watch.measure(z, newer, model)
        is_due = watch.probes(newer).min() > 1.5 * learnt_level or newer - learnt_at >= 32768
        if is_due and watch.powers[newest].max() <= 25 * watch.quartile(newer):
            model.learn(z[newest])
            watch.measure(z, older, model)
            watch.measure(z, newer, model)
            learnt_level, learnt_at = watch.quartile(newer), newer
        learnt_level = min(learnt_level, 3 * watch.probes(newer).min())

        if older == origin and learnt_at < origin:
            resume = origin + _SEGMENT + _LEAD
        levels = watch.levels(older)
        for peak in (older + np.flatnonzero(watch.powers[older:newer] > ratio * levels)).tolist():
            if peak < resume:
                continue
            start = max(peak - _LEAD, settled)
            level = max(levels[peak - older], _quantising_step(z, peak))
            about, keyed = (start, peak, span - _ORDER, level, ratio * level), older < keyed_until
            hits, resume = _trace(z, model.a, *about)
            if learnt_at < newer and (hits or not keyed or newer - learnt_at >= 2048):
                model.learn(z[peak - _LEAD - _SEGMENT : peak - _LEAD])
                learnt_at = newer
                hits, resume = _trace(z, model.a, *about)
            if hits and hits.first < origin + _ORDER:
                hits = None
            if hits and _repair(z, model.a, hits, start, level, shortest, keyed):
                settled = hits.first + len(hits.envelope)
            else:
                keyed_until = older + 16 * span
    return _delayed(z[origin:], 2 * span + _LEAD)
