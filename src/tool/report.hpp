// SPDX-License-Identifier: GPL-2.0-only OR MIT
// Prints an estimate on standard output.
#pragma once

#include "tool/advice.hpp"

namespace pppcomp::tool {

void print_table(const Sample& sample, const Advice& advice, const Arguments& arguments);
void print_json(const Sample& sample, const Advice& advice, const Arguments& arguments);

} // namespace pppcomp::tool
