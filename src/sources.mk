# SPDX-License-Identifier: GPL-2.0-only OR MIT
# The freestanding sources, for Kbuild and for every user-space build.

LZS_SOURCES := $(addprefix src/lzs/,check.cpp decoder.cpp flows.cpp growth.cpp parse_best.cpp \
	parse_default.cpp parse_fast.cpp receiver.cpp sender.cpp)
BSD_SOURCES := $(addprefix src/bsd/,receiver.cpp sender.cpp)
MACHINE_SOURCES := $(addprefix src/pppd/,negotiator.cpp recovery.cpp session.cpp)

FREESTANDING := -std=c++20 -ffreestanding -nostdinc -fno-exceptions -fno-rtti \
	-fno-threadsafe-statics
WARNINGS := -Wall -Wextra -Wshadow -Wundef
