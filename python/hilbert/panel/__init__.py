# SPDX-License-Identifier: GPL-3.0-or-later
"""The tuning panel: a Receiver with a window.

`block` is what a flowgraph holds. `controls` keeps the dial and the passband within the band,
`spectrum` is what is shown, and `aim` finds the station under a click. None of these uses Qt;
`window` and its widgets do. No Python runs in the stream.
"""
