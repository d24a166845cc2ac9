# SPDX-License-Identifier: GPL-2.0-only OR MIT
# OpenWrt 24.10 and later.  NOT YET BUILT: this recipe has never been run in an
# OpenWrt SDK.  Documentation/installing.rst says how to use it.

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
endef

define Build/Prepare
	mkdir -p $(PKG_BUILD_DIR)
	$(CP) $(addprefix $(PPPCOMP)/,COPYING Documentation Kbuild Makefile include scripts src) \
		$(PKG_BUILD_DIR)
endef

define Build/Compile
	+$(KERNEL_MAKE) M=$(PKG_BUILD_DIR) modules
	+$(MAKE) -C $(PKG_BUILD_DIR) install-plugin DESTDIR=$(PKG_INSTALL_DIR) \
		CC="$(TARGET_CC)" CXX="$(TARGET_CXX)" CPPFLAGS="$(TARGET_CPPFLAGS)" \
		CFLAGS="$(TARGET_CFLAGS)" CXXFLAGS="$(TARGET_CXXFLAGS)" LDFLAGS="$(TARGET_LDFLAGS)" \
		PPPD_INCLUDE=$(STAGING_DIR)/usr/include
endef

define Package/ppp-mod-lzs/install
	$(INSTALL_DIR) $(1)/usr/lib
	$(CP) $(PKG_INSTALL_DIR)/usr/lib/pppd $(1)/usr/lib
endef

$(eval $(call KernelPackage,ppp-lzs))
$(eval $(call KernelPackage,ppp-bsdcomp))
$(eval $(call BuildPackage,ppp-mod-lzs))
