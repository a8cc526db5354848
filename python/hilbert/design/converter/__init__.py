# SPDX-License-Identifier: GPL-3.0-or-later
"""Plans for the down- and the upconverter: chains of low-passes that change the rate."""
