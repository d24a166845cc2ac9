# SPDX-License-Identifier: GPL-2.0-only OR MIT
# OpenWrt 24.10 and later.  Documentation/installing.rst says how to use this
# recipe, and how far it has been run: never in an SDK.

include $(TOPDIR)/rules.mk
include $(INCLUDE_DIR)/kernel.mk

# This folder is linked into the SDK from a checkout.
PPPCOMP := $(realpath $(dir $(realpath $(CURDIR)/Makefile))../../..)

PKG_NAME := pppcomp
PKG_VERSION := $(shell sed -n 's/.*PPPCOMP_VERSION "\(.*\)"/\1/p' $(PPPCOMP)/include/pppcomp/version.h)
PKG_RELEASE := 1
PKG_LICENSE := GPL-2.0-only OR MIT
PKG_LICENSE_FILES := COPYING
PKG_BUILD_DEPENDS := ppp

# pppd refuses a plugin that was built for another version, and netifd then
# leaves the WAN down.  The two builds of pppd do not provide each other's name.
PPPD_VERSION := $(shell sed -n 's/^Version: //p' $(STAGING_DIR)/usr/lib/pkgconfig/pppd.pc 2>/dev/null)
PPPD_PACKAGE := $(if $(CONFIG_PACKAGE_ppp),ppp,ppp-multilink)
ifeq ($(CONFIG_PACKAGE_ppp-multilink),y)
  PPPD_PACKAGE := ppp-multilink
endif

# A change to any of these starts the build afresh.
PKG_FILE_DEPENDS := $(addprefix $(PPPCOMP)/,COPYING Kbuild Makefile include scripts src)
PKG_PREPARED_DEPENDS := PPPD_VERSION PPPD_PACKAGE

include $(INCLUDE_DIR)/package.mk

define KernelPackage/ppp-lzs
  SUBMENU := Network Support
  TITLE := Stac LZS compression for PPP
  DEPENDS := +kmod-ppp
  FILES := $(PKG_BUILD_DIR)/ppp_lzs.ko
  AUTOLOAD := $(call AutoProbe,ppp_lzs)
endef

define KernelPackage/ppp-bsdcomp
  SUBMENU := Network Support
  TITLE := BSD-Compress for PPP
  DEPENDS := +kmod-ppp
  FILES := $(PKG_BUILD_DIR)/bsd_comp.ko
  AUTOLOAD := $(call AutoProbe,bsd_comp)
endef

define Package/ppp-mod-lzs
  SECTION := net
  CATEGORY := Network
  TITLE := Stac LZS plugin for pppd
  DEPENDS := @(PACKAGE_ppp||PACKAGE_ppp-multilink) +kmod-ppp-lzs
  EXTRA_DEPENDS := $(PPPD_PACKAGE) (>=$(PPPD_VERSION)), $(PPPD_PACKAGE) (<$(PPPD_VERSION).1)
  VERSION := $(PKG_VERSION)$(addprefix .,$(PPPD_VERSION))-r$(PKG_RELEASE)
endef

define Build/Prepare
	mkdir -p $(PKG_BUILD_DIR)
	$(CP) $(PKG_FILE_DEPENDS) $(PKG_BUILD_DIR)
endef

define Build/Compile
	+$(KERNEL_MAKE) M=$(PKG_BUILD_DIR) modules
	READELF=$(TARGET_CROSS)readelf $(PKG_BUILD_DIR)/scripts/check-module $(LINUX_DIR) \
		$(PKG_BUILD_DIR)/ppp_lzs.ko $(PKG_BUILD_DIR)/bsd_comp.ko
	+$(MAKE) -C $(PKG_BUILD_DIR) plugin \
		CC="$(TARGET_CC)" CXX="$(TARGET_CXX)" CPPFLAGS="$(TARGET_CPPFLAGS)" \
		CFLAGS="$(TARGET_CFLAGS)" CXXFLAGS="$(TARGET_CXXFLAGS)" LDFLAGS="$(TARGET_LDFLAGS)" \
		PPPD_INCLUDE=$(STAGING_DIR)/usr/include
endef

define Package/ppp-mod-lzs/install
	$(INSTALL_DIR) $(1)/usr/lib/pppd/$(PPPD_VERSION)
	$(INSTALL_BIN) $(PKG_BUILD_DIR)/build/lzs.so $(1)/usr/lib/pppd/$(PPPD_VERSION)
endef

$(eval $(call KernelPackage,ppp-lzs))
$(eval $(call KernelPackage,ppp-bsdcomp))
$(eval $(call BuildPackage,ppp-mod-lzs))
