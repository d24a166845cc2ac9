// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The core of bsd_comp.ko, as one unit. lzs_core.cpp says why.
#include "bsd/receiver.cpp"
#include "bsd/sender.cpp"
