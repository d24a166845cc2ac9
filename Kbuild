# SPDX-License-Identifier: GPL-2.0-only OR MIT
include $(src)/src/sources.mk

obj-m := ppp_lzs.o bsd_comp.o
ppp_lzs-y := src/kernel/lzs_module.o src/kernel/lzs_core.o
bsd_comp-y := src/kernel/bsd_module.o src/kernel/bsd_core.o
obj-$(PPPCOMP_KUNIT) += kunit/

subdir-ccflags-y := -I$(src)/include -I$(src)/src
# The callbacks run deep in the network stack.  KASAN's red zones would count too.
ccflags-y := $(if $(CONFIG_KASAN),,-Wframe-larger-than=512)

# C++ goes through Kbuild's own rule for C, so it gets every mitigation and
# objtool, less the flags that only C has.  compiler_types.h redefines `auto`,
# and pahole cannot turn C++ debug information into BTF.
c-only := -std=gnu% -W%-prototypes -Werror=implicit-% -Wno-pointer-sign -Wno-override-init \
	-Werror=incompatible-pointer-types -Werror=designated-init -Wold-style-definition \
	-Wdeclaration-after-statement -fms-extensions
cxx-flags := -x c++ $(FREESTANDING) -O2 -g0 -D__LINUX_COMPILER_TYPES_H \
	$(if $(CONFIG_CC_IS_GCC),-Wno-subobject-linkage)

CFLAGS_REMOVE_src/kernel/lzs_core.o := $(c-only)
CFLAGS_REMOVE_src/kernel/bsd_core.o := $(c-only)
CFLAGS_src/kernel/lzs_core.o := $(cxx-flags) $(addprefix -include $(src)/,$(LZS_SOURCES))
CFLAGS_src/kernel/bsd_core.o := $(cxx-flags) $(addprefix -include $(src)/,$(BSD_SOURCES))

cores := $(obj)/src/kernel/lzs_core.o $(obj)/src/kernel/bsd_core.o
$(cores): private cmd_checksrc :=
$(cores): $(src)/src/kernel/core.cpp FORCE
	$(call if_changed_rule,cc_o_c)

quiet_cmd_freestanding = CHECK   $@
      cmd_freestanding = $(CONFIG_SHELL) $(src)/scripts/check-freestanding $(NM) $(cores) >$@

always-m += core.imports
$(obj)/core.imports: $(cores) FORCE
	$(call if_changed,freestanding)
