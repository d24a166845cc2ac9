# SPDX-License-Identifier: GPL-2.0-only OR MIT
# The test programs, fuzzers and benchmark.  Run from the top of the tree:
#
#   make -f scripts/selftests/Makefile VARIANT=asan tests
#
# Each VARIANT is one compiler and set of flags, and builds in its own directory.

include src/sources.mk

BUILD ?= build
VARIANT ?= asan
OUT := $(BUILD)/host/$(VARIANT)
REFERENCE := $(OUT)/reference

SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all

compiler.asan := g++
flags.asan := -O1 -g1 $(SANITIZE)
compiler.plain := g++
flags.plain := -O2 -g1
compiler.native := g++
compiler.mips := mips-linux-gnu-g++
compiler.arm := arm-linux-gnueabihf-g++
compiler.arm64 := aarch64-linux-gnu-g++
compiler.riscv64 := riscv64-linux-gnu-g++
$(foreach arch,native mips arm arm64 riscv64,$(eval flags.$(arch) := -O1 -static -Wno-psabi))
compiler.fuzz := clang++-19
flags.fuzz := -O1 -gline-tables-only $(SANITIZE) -fsanitize=fuzzer-no-link
compiler.coverage := clang++-19
flags.coverage := -O1 -fprofile-instr-generate -fcoverage-mapping
compiler.bench := g++
flags.bench := -O2 -g

COMPILE := $(compiler.$(VARIANT)) $(flags.$(VARIANT))
CXXFLAGS_ALL := -std=c++20 $(WARNINGS) -Werror -Iinclude -Isrc -Iscripts -Iscripts/selftests \
	-isystem $(REFERENCE) -MMD -MP

# What the kernel would impose, as far as it bears on speed.
ifeq ($(VARIANT),bench)
KERNEL_LIMITS := -mgeneral-regs-only -fno-strict-aliasing -fno-strict-overflow \
	-fno-delete-null-pointer-checks -fno-allow-store-data-races -fconserve-stack
endif

objects = $(patsubst %,$(OUT)/%.o,$(basename $(1)))
CORE := $(call objects,$(LZS_SOURCES) $(BSD_SOURCES) $(MACHINE_SOURCES) $(COMPAT_SOURCES))
SUPPORT := $(call objects,src/codec/codec.cpp $(wildcard scripts/selftests/support/*.cpp)) \
	$(OUT)/linux_bsd_comp.o $(OUT)/src/ledger/ledger.o
# What needs zlib, and so stays out of the unit tests, which cross-compile.
HOSTED := $(OUT)/all_capture.o $(call objects,$(CODEC_SOURCES))

.PHONY: FORCE core tests frames fuzzer bench
core: $(OUT)/core.a
frames: $(OUT)/frames
tests: $(OUT)/tests
fuzzer: $(OUT)/fuzzer
bench: $(OUT)/bench

RUNNER := $(call objects,$(addprefix scripts/selftests/unit/,main.cpp harness.cpp) \
	$(wildcard scripts/selftests/unit/*.c))

$(OUT)/tests: $(OUT)/all_unit.o $(RUNNER) $(CORE) $(SUPPORT)
	$(COMPILE) -o $@ $^

$(OUT)/core.a: $(CORE)
	rm -f $@
	ar qcs $@ $^

# No tests: it is for --frames.
$(OUT)/frames: $(RUNNER) $(CORE) $(SUPPORT)
	$(COMPILE) -o $@ $^

# One file's tests alone, which is quicker to build.
$(OUT)/%_test: $(OUT)/scripts/selftests/unit/%_test.o $(RUNNER) $(CORE) $(SUPPORT)
	$(COMPILE) -o $@ $^

# Optimising the assertions and doctest itself takes longer than it saves.
$(OUT)/all_unit.o $(OUT)/scripts/selftests/unit/%.o: private COMPILE += -Og

$(OUT)/fuzzer: $(OUT)/all_fuzz.o $(OUT)/all_tool.o $(HOSTED) $(CORE) $(SUPPORT)
	$(COMPILE) -fsanitize=fuzzer -o $@ $^ -lz

$(OUT)/bench: $(OUT)/all_bench.o $(OUT)/scripts/bench/scalar_string.o $(HOSTED) $(CORE) $(SUPPORT)
	$(COMPILE) -o $@ $^ -lz -llz4

# Each of these is compiled as one unit.
joined.unit := $(wildcard scripts/selftests/unit/*_test.cpp)
joined.fuzz := $(wildcard scripts/selftests/fuzz/*.cpp)
joined.bench := $(wildcard scripts/bench/*.cpp)
joined.capture := $(CAPTURE_SOURCES)
joined.tool := $(filter-out %/main.cpp,$(TOOL_SOURCES))

$(OUT)/all_%.cpp: FORCE
	@scripts/join-sources $@ $(abspath $(sort $(joined.$*)))

$(OUT)/all_%.o: $(OUT)/all_%.cpp
	@mkdir -p $(@D)
	$(COMPILE) $(CXXFLAGS_ALL) -c -o $@ $<

$(CORE): $(OUT)/%.o: %.cpp
	@mkdir -p $(@D)
	$(COMPILE) $(CXXFLAGS_ALL) $(FREESTANDING) $(KERNEL_LIMITS) -c -o $@ $<
	$(if $(KERNEL_LIMITS),objcopy --redefine-sym memcpy=scalar_copy \
		--redefine-sym memmove=scalar_move $@)

$(OUT)/%.o: %.cpp
	@mkdir -p $(@D)
	$(COMPILE) $(CXXFLAGS_ALL) -c -o $@ $<

$(OUT)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -x c -Wall -Werror -Iinclude -fno-builtin $(KERNEL_LIMITS) -MMD -MP -c -o $@ $<

# The kernel's own BSD-Compress.  Its second accumulator is the decoder's, which assumes 32 bits.
$(REFERENCE)/bsd_comp.c:
	@mkdir -p $(@D)
	linux=$$(scripts/vm/fetch linux-source) && \
	sed '/^#include/d' "$$linux/include/linux/ppp-comp.h" >$(@D)/ppp-comp.h && \
	awk '/unsigned long accm;/ && ++seen == 2 { sub(/long/, "int") } !/^#include/' \
		"$$linux/drivers/net/ppp/bsd_comp.c" >$@

$(OUT)/scripts/selftests/support/linux_bsd.o: $(REFERENCE)/bsd_comp.c

$(OUT)/linux_bsd_comp.o: $(REFERENCE)/bsd_comp.c scripts/selftests/support/kernel_stubs.h
	@mkdir -p $(@D)
	$(COMPILE) -x c -w -fno-sanitize=undefined -fwrapv $(KERNEL_LIMITS) -I$(REFERENCE) \
		-include scripts/selftests/support/kernel_stubs.h -c -o $@ $<

%.d: ;
.SECONDARY:
.DELETE_ON_ERROR:
-include $(shell find $(OUT) -name '*.d' 2>/dev/null)
