# SPDX-License-Identifier: GPL-3.0-or-later
"""The tuning panel: a Receiver with a window.

`block` is what a flowgraph holds. `controls` keeps the dial and the passband within the band,
`spectrum` and `history` are what is shown, and `aim` finds the station under a click. Only `window`
and the widgets that it imports use Qt. No Python runs in the stream.
"""
