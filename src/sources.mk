# SPDX-License-Identifier: GPL-2.0-only OR MIT
# The sources of each part, for Kbuild and for every user-space build.

top := $(dir $(lastword $(MAKEFILE_LIST)))..
sources = $(sort $(patsubst $(top)/%,%,$(wildcard $(top)/src/$(1)/*.cpp)))

LZS_SOURCES := $(call sources,lzs)
BSD_SOURCES := $(call sources,bsd)
MACHINE_SOURCES := $(call sources,ccp)
COMPAT_SOURCES := $(call sources,compat)
CODEC_SOURCES := $(call sources,codec)
CAPTURE_SOURCES := $(call sources,capture)
STATUS_SOURCES := $(call sources,status)
LEDGER_SOURCES := $(sort $(patsubst $(top)/%,%,$(wildcard $(top)/src/ledger/*.c)))
TOOL_SOURCES := $(call sources,tool)

FREESTANDING := -std=c++20 -ffreestanding -nostdinc -fno-exceptions -fno-rtti \
	-fno-threadsafe-statics
WARNINGS := -Wall -Wextra -Wshadow -Wundef
