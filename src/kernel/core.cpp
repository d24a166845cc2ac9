// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Kbuild compiles each module's core as one unit: this file, with the sources given by -include.
//
// Separate objects could each hold a copy of an inline function. The linker would discard all but
// one, and then refuse the ftrace and objtool tables that point into the others.
