# SPDX-License-Identifier: GPL-2.0-only OR MIT
# Targets for people; `make help` lists them.  Kbuild has the modules' own rules.

include src/sources.mk

VERSION := $(shell sed -n 's/.*PPPCOMP_VERSION "\(.*\)"/\1/p' include/pppcomp/version.h)

BUILD ?= build
KDIR ?= /lib/modules/$(shell uname -r)/build
PPPD_INCLUDE ?=
PREFIX ?= /usr/local
prefix ?= $(PREFIX)
bindir ?= $(prefix)/bin
mandir ?= $(prefix)/share/man

ifeq ($(origin CC),default)
CC := $(CROSS_COMPILE)gcc
endif
ifeq ($(origin CXX),default)
CXX := $(CROSS_COMPILE)g++
endif
CFLAGS ?= -O2 -g
CXXFLAGS ?= -O2 -g

.PHONY: all help modules kbuild plugin tool install install-modules install-plugin install-tool \
	uninstall deb bench bench-link fuzz lint coverage clean
.DELETE_ON_ERROR:

all: modules plugin tool

help:
	@echo 'modules    $(BUILD)/ppp_lzs.ko and bsd_comp.ko  [KDIR ARCH CROSS_COMPILE LLVM]'
	@echo 'plugin     $(BUILD)/lzs.so                      [PPPD_INCLUDE CROSS_COMPILE]'
	@echo 'tool       $(BUILD)/pppcomp'
	@echo 'all        those three (the default)'
	@echo 'install    install them                      [DESTDIR KDIR prefix PLUGIN_DIR]'
	@echo '           (install-modules, install-plugin and install-tool do one each)'
	@echo 'uninstall  remove them                       [the same]'
	@echo 'deb        Debian packages, in $(BUILD)/'
	@echo 'bench      the benchmark, and $(BUILD)/bench.tsv [CORPUS PASSES CPUS]'
	@echo 'bench-link the goodput of each mode on slow and lossy links'
	@echo 'fuzz       each fuzz target in turn          [FUZZ_SECONDS FUZZ_TARGETS]'
	@echo 'lint       the linters'
	@echo 'coverage   branch coverage of the core and the negotiation machine'
	@echo 'clean      remove $(BUILD)/'

# Kbuild writes beside the source, so it is given a tree of links.
KBUILD = $(MAKE) -C $(KDIR) M=$(abspath $(BUILD)/kbuild)
MODULES := ppp_lzs.ko bsd_comp.ko
# Those that Kbuild made: a kernel with BSD-Compress built in gets no bsd_comp.
BUILT = $(foreach module,$(MODULES),$(if $(shell \
	grep -s '\<$(module:.ko=)\.k*o$$' $(BUILD)/kbuild/modules.order),$(module)))
# With LLVM set there may be no binutils.
READELF ?= $(if $(LLVM),$(filter %/,$(LLVM))llvm-readelf$(filter -%,$(LLVM)),readelf)

# A module reaches $(BUILD)/ only once it is known to load.
modules: kbuild
	@READELF=$(READELF) scripts/check-module $(KDIR) $(addprefix $(BUILD)/kbuild/,$(BUILT))
	@cp $(addprefix $(BUILD)/kbuild/,$(BUILT)) $(BUILD)/

kbuild:
	@rm -f $(addprefix $(BUILD)/,$(MODULES))
	@test -e $(KDIR)/Makefile || { echo "No kernel headers in $(KDIR):" \
		"install them, or set KDIR." >&2; exit 1; }
	@mkdir -p $(BUILD)/kbuild
	@find $(BUILD)/kbuild -type l -delete
	@cp -rsn $(addprefix $(CURDIR)/,$(wildcard Kbuild include src kunit scripts)) $(BUILD)/kbuild
	+$(KBUILD) modules

# The plugin is linked as C: it needs no C++ library.
PLUGIN_OBJECTS := $(patsubst %,$(BUILD)/plugin/%.o,$(wildcard src/pppd/*.c) $(LEDGER_SOURCES) \
	$(MACHINE_SOURCES))
PPPD_FLAGS := $(addprefix -isystem ,$(PPPD_INCLUDE))
PLUGIN_FLAGS := $(CPPFLAGS) $(PPPD_FLAGS) -Iinclude -Isrc -fPIC -fvisibility=hidden -MMD -MP
# The header says what pppd to build for, such as "2.4.9".
PPPD_CPP = $(CC) $(CPPFLAGS) $(PPPD_FLAGS) -E -include src/pppd/compat.h
PPPD_VERSION = $(shell echo PPPD_VERSION | $(PPPD_CPP) -P - 2>/dev/null | \
	sed -n '$$s/^"\(.*\)"$$/\1/p')

plugin: $(BUILD)/lzs.so

$(BUILD)/lzs.so: $(PLUGIN_OBJECTS)
	$(CC) $(CFLAGS) $(LDFLAGS) -shared -o $@ $^

$(BUILD)/plugin/%.c.o: %.c $(BUILD)/plugin/flags
	@mkdir -p $(@D)
	$(CC) $(PLUGIN_FLAGS) -Wall $(CFLAGS) -c -o $@ $<

$(BUILD)/plugin/%.cpp.o: %.cpp $(BUILD)/plugin/flags
	@mkdir -p $(@D)
	$(CXX) $(PLUGIN_FLAGS) $(FREESTANDING) $(WARNINGS) $(CXXFLAGS) -c -o $@ $<

# Changes when the compiler or the pppd does, and so rebuilds the plugin.
$(BUILD)/plugin/flags: FORCE
	@test -n "$(PPPD_VERSION)" || { echo "$(CC) finds no pppd headers:" \
		"install ppp-dev, or set PPPD_INCLUDE." >&2; exit 1; }
	@mkdir -p $(@D)
	@echo '$(CC) $(CXX) $(PLUGIN_FLAGS) $(CFLAGS) $(PPPD_VERSION)' >$@.new
	@if cmp -s $@.new $@; then rm $@.new; else mv $@.new $@; fi

TOOL_OBJECTS := $(BUILD)/tool/hosted.o $(patsubst %,$(BUILD)/tool/%.o,$(LZS_SOURCES) $(BSD_SOURCES))
TOOL_COMPILE = $(CXX) $(CPPFLAGS) -Iinclude -Isrc -MMD -MP -std=c++20 $(WARNINGS) $(CXXFLAGS) -c

tool: $(BUILD)/pppcomp

$(BUILD)/pppcomp: $(TOOL_OBJECTS)
	$(CXX) $(CXXFLAGS) $(LDFLAGS) -o $@ $^ -lz

$(BUILD)/tool/%.cpp.o: %.cpp
	@mkdir -p $(@D)
	$(TOOL_COMPILE) -o $@ $<

$(BUILD)/tool/hosted.o: $(BUILD)/tool/hosted.cpp
	$(TOOL_COMPILE) -o $@ $<

$(BUILD)/tool/hosted.cpp: FORCE
	@scripts/join-sources $@ $(patsubst src/%,%,$(CAPTURE_SOURCES) $(CODEC_SOURCES) \
		$(TOOL_SOURCES) $(STATUS_SOURCES) $(LEDGER_SOURCES))

# updates/ comes first in depmod's order, so our bsd_comp hides the kernel's.
KERNEL_RELEASE = $(shell sed -n 's/.*UTS_RELEASE "\(.*\)"/\1/p' \
	$(KDIR)/include/generated/utsrelease.h)
MODULE_DIR = $(DESTDIR)/lib/modules/$(KERNEL_RELEASE)/updates
PPPD_PREFIX = $(patsubst %/include/pppd/pppd.h,%,$(filter %/include/pppd/pppd.h, \
	$(shell $(PPPD_CPP) -M - </dev/null 2>/dev/null)))
PLUGIN_DIR ?= $(shell scripts/package/plugin-dir '$(PPPD_VERSION)' '$(firstword $(PPPD_PREFIX))')
# A staged tree is left for whoever installs it to index.
DEPMOD = $(if $(wildcard $(DESTDIR)/lib/modules/$(KERNEL_RELEASE)/modules.order), \
	PATH="$$PATH:/sbin:/usr/sbin" depmod $(addprefix -b ,$(DESTDIR)) $(KERNEL_RELEASE))

install: install-modules install-plugin install-tool

install-modules: modules
	install -D -m 644 -t $(MODULE_DIR) $(addprefix $(BUILD)/,$(BUILT))
	scripts/package/sign-modules $(KDIR) $(addprefix $(MODULE_DIR)/,$(BUILT))
	$(DEPMOD)

install-plugin: plugin
	install -D -m 644 -t $(DESTDIR)$(PLUGIN_DIR) $(BUILD)/lzs.so
	install -D -m 644 -t $(DESTDIR)$(mandir)/man8 Documentation/man/pppd-lzs.8

install-tool: tool
	install -D -m 755 -t $(DESTDIR)$(bindir) $(BUILD)/pppcomp
	install -D -m 644 -t $(DESTDIR)$(mandir)/man1 Documentation/man/pppcomp.1

uninstall:
	rm -f $(addprefix $(MODULE_DIR)/,$(MODULES)) $(DESTDIR)$(PLUGIN_DIR)/lzs.so \
		$(DESTDIR)$(bindir)/pppcomp $(DESTDIR)$(mandir)/man1/pppcomp.1 \
		$(DESTDIR)$(mandir)/man8/pppd-lzs.8
	$(DEPMOD)

deb:
	scripts/package/build-deb $(abspath $(BUILD)) $(VERSION)

bench:
	scripts/bench/run $(BUILD) $(if $(CORPUS),'$(CORPUS)')

bench-link:
	scripts/bench/link/run

fuzz:
	scripts/selftests/fuzz-run $(or $(FUZZ_SECONDS),60) $(FUZZ_TARGETS)

lint:
	scripts/test lint

coverage:
	scripts/selftests/coverage

clean:
	rm -rf $(BUILD)

FORCE:

-include $(PLUGIN_OBJECTS:.o=.d) $(TOOL_OBJECTS:.o=.d)
