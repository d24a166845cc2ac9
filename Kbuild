# SPDX-License-Identifier: GPL-2.0-only OR MIT
include $(src)/src/sources.mk

obj-m := ppp_lzs.o bsd_comp.o
ppp_lzs-y := src/kernel/lzs_module.o $(LZS_SOURCES:.cpp=.o)
bsd_comp-y := src/kernel/bsd_module.o $(BSD_SOURCES:.cpp=.o)
obj-$(PPPCOMP_KUNIT) += kunit/

subdir-ccflags-y := -I$(src)/include -I$(src)/src
# The callbacks run deep in the network stack.  KASAN's red zones would count too.
ccflags-y := $(if $(CONFIG_KASAN),,-Wframe-larger-than=512)

# C++ goes through Kbuild's own rule for C, so it gets every mitigation and
# objtool, less the flags that only C has.  compiler_types.h redefines `auto`,
# pahole cannot turn C++ debug information into BTF, and ftrace's tables must
# not point into the duplicates of an inline function that the linker discards.
core := $(LZS_SOURCES:.cpp=.o) $(BSD_SOURCES:.cpp=.o)
c-only := -std=gnu% -W%-prototypes -Werror=implicit-% -Wno-pointer-sign -Wno-override-init \
	-Werror=incompatible-pointer-types -Werror=designated-init -Wold-style-definition \
	-Wdeclaration-after-statement -fms-extensions -Os
$(foreach o,$(core),$(eval CFLAGS_REMOVE_$(o) := $(c-only)))
$(foreach o,$(core),$(eval CFLAGS_$(o) := -x c++ $(FREESTANDING) -O2 -g0 \
	-D__LINUX_COMPILER_TYPES_H $(if $(CONFIG_CC_IS_GCC),-fno-weak)))

core-objs := $(addprefix $(obj)/,$(core))
$(core-objs): private cmd_checksrc :=
$(core-objs): $(obj)/%.o: $(src)/%.cpp FORCE
	$(call if_changed_rule,cc_o_c)

quiet_cmd_freestanding = CHECK   $@
      cmd_freestanding = $(CONFIG_SHELL) $(src)/scripts/check-freestanding $(NM) $(core-objs) >$@

always-m += core.imports
$(obj)/core.imports: $(core-objs) FORCE
	$(call if_changed,freestanding)
