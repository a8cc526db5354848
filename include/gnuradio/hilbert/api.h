// SPDX-License-Identifier: GPL-3.0-or-later
#pragma once

#include <gnuradio/attributes.h>

#ifdef gnuradio_hilbert_EXPORTS
#define HILBERT_API __GR_ATTR_EXPORT
#else
#define HILBERT_API __GR_ATTR_IMPORT
#endif
