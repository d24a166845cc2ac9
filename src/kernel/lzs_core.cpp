// SPDX-License-Identifier: GPL-2.0-only OR MIT
// The core of ppp_lzs.ko, as one unit.
//
// Separate objects could each hold a copy of an inline function. The linker would discard all but
// one, and then refuse the ftrace and objtool tables that point into the others.
#include "lzs/check.cpp"
#include "lzs/chooser.cpp"
#include "lzs/decoder.cpp"
#include "lzs/growth.cpp"
#include "lzs/likeness.cpp"
#include "lzs/parse_best.cpp"
#include "lzs/parse_default.cpp"
#include "lzs/parse_fast.cpp"
#include "lzs/receiver.cpp"
#include "lzs/sender.cpp"
