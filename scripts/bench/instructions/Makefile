# SPDX-License-Identifier: GPL-2.0-only OR MIT
# The program that counts instructions, and QEMU's plugin.  Run from the top of the tree:
#
#   make -f scripts/bench/instructions/Makefile CPU=mips count

VARIANT := count-$(CPU)
compiler.$(VARIANT) = $(compiler.$(CPU))
flags.$(VARIANT) := -O2 -static -Wno-psabi

include scripts/selftests/Makefile

# The codecs are built as a kernel would build them.
kernel.mips := -march=mips32r2
kernel.arm := -marm
kernel.arm64 := -mgeneral-regs-only
$(CORE) $(OUT)/linux_bsd_comp.o: private COMPILE += $(kernel.$(CPU)) -fno-pic \
	-fno-strict-aliasing -fno-strict-overflow

.PHONY: count
count: $(OUT)/count $(OUT)/plugin.so

$(OUT)/count: $(call objects,$(addprefix scripts/bench/,instructions/main measure packets) \
		$(LZS_SOURCES) $(BSD_SOURCES) src/codec/codec scripts/selftests/support/linux_bsd) \
		$(OUT)/linux_bsd_comp.o
	$(COMPILE) -o $@ $^

$(OUT)/plugin.so: scripts/bench/instructions/plugin.c scripts/bench/instructions/request.h
	@mkdir -p $(@D)
	gcc -O2 -Wall -Werror -shared -fPIC -o $@ $<
