# SPDX-License-Identifier: GPL-2.0-only OR MIT
include $(src)/src/sources.mk

obj-m := ppp_lzs.o $(if $(filter y,$(CONFIG_PPP_BSDCOMP)),,bsd_comp.o)
ppp_lzs-y := src/kernel/lzs_module.o src/kernel/lzs_core.o
bsd_comp-y := src/kernel/bsd_module.o src/kernel/bsd_core.o
objects := $(foreach module,$(obj-m:.o=),$(addprefix $(obj)/,$($(module)-y)))
cores := $(filter %_core.o,$(objects))
obj-$(PPPCOMP_KUNIT) += kunit/

subdir-ccflags-y := -I$(src)/include -I$(src)/src
# The callbacks run deep in the network stack.  KASAN's red zones would count too.
ccflags-y := $(if $(CONFIG_KASAN),,-Wframe-larger-than=512)

PHONY += check-kernel
$(objects): | check-kernel
check-kernel:
	$(Q)$(CONFIG_SHELL) $(src)/scripts/check-kernel $(objtree) $(CC)

# C++ goes through Kbuild's own rule for C, so it gets every mitigation and
# objtool, less the flags that the compiler takes only for C.  It is asked once.
takes = $(CC) $(CLANG_FLAGS) -Werror $$flag -x $(1) -E /dev/null >/dev/null 2>&1
c-only = $(eval c-only := $(shell for flag in $(filter -W% -f%,$(KBUILD_CFLAGS)); do \
	! $(call takes,c++) && $(call takes,c) && echo $$flag; done))$(c-only)
# These it takes, to our cost.  randstruct crashes it, and LTO would hide the
# core from check-freestanding, with nothing to gain inside one unit.
unwanted := -std=gnu% -fms-extensions %randomize_layout_plugin.so -fplugin-arg-randomize_layout% \
	$(CC_FLAGS_LTO) $(if $(filter -fsanitize=cfi,$(CC_FLAGS_CFI)),$(CC_FLAGS_CFI))
# compiler_types.h redefines `auto`, and pahole cannot turn C++ debug information into BTF.
cxx-flags := -x c++ $(FREESTANDING) -O2 -g0 -D__LINUX_COMPILER_TYPES_H \
	$(if $(CONFIG_CC_IS_GCC),-Wno-subobject-linkage)

CFLAGS_REMOVE_src/kernel/lzs_core.o = $(c-only) $(unwanted)
CFLAGS_REMOVE_src/kernel/bsd_core.o = $(c-only) $(unwanted)
CFLAGS_src/kernel/lzs_core.o := $(cxx-flags)
CFLAGS_src/kernel/bsd_core.o := $(cxx-flags)

# An inline function is in a COMDAT group with its own piece of ftrace's table.
# The linker keeps groups apart, and the kernel refuses two sections of one name.
# One unit needs no groups, and lld can dissolve them only from 19.1.
cmd_core = $(cmd_cc_o_c)
define rule_core
	$(rule_cc_o_c)
	$(Q)$(OBJCOPY) --remove-section=.group $@
endef

$(cores): private cmd_checksrc :=
$(cores): $(obj)/%.o: $(src)/%.cpp FORCE
	$(call if_changed_rule,core)

quiet_cmd_freestanding = CHECK   $@
      cmd_freestanding = $(CONFIG_SHELL) $(src)/scripts/check-freestanding $(NM) $(cores) >$@

always-m += core.imports
$(obj)/core.imports: $(cores) FORCE
	$(call if_changed,freestanding)
