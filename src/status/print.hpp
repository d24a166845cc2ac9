// SPDX-License-Identifier: GPL-2.0-only OR MIT
#pragma once

#include "status/survey.hpp"

namespace pppcomp::status {

void print_text(const Links& links);
// On one line, so that a watch can be read line by line.
void print_json(const Links& links);

} // namespace pppcomp::status
