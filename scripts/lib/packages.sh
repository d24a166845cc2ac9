# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2034
# The Debian packages that each job installs.  kernel.sh has those for KUnit.

# A system's own compiler, kernel and pppd are unpacked, not installed.
TOOLCHAIN_PACKAGES=(make patchelf xz-utils)
STOCK_PACKAGES=("${TOOLCHAIN_PACKAGES[@]}" kmod cpio)
HOST_PACKAGES=(g++ make xz-utils libpcap-dev zlib1g-dev doctest-dev)
CROSS_PACKAGES=(qemu-user g++-mips-linux-gnu g++-arm-linux-gnueabihf g++-aarch64-linux-gnu
	g++-riscv64-linux-gnu)
CLANG_PACKAGES=(clang-19 libclang-rt-19-dev llvm-19)
TOOL_PACKAGES=(python3 python3-pytest tshark)
LINT_PACKAGES=(git perl clang-format-19 clang-tidy-19 sparse shellcheck flake8 mypy
	python3-docutils python3-pytest man-db ppp-dev)
DEB_PACKAGES=(debhelper dh-dkms dpkg-dev fakeroot lintian)
INSTALL_PACKAGES=(mmdebstrap e2fsprogs git qemu-system-x86)
