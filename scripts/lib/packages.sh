# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2034
# The Debian packages that each job installs.  kernel.sh has those for KUnit.

# Building and running on a stock kernel.  The kernel's headers and pppd are
# unpacked, not installed, so the second line has what they depend on.
STOCK_PACKAGES=(gcc g++ make ppp-dev kmod cpio xz-utils busybox-static python3 qemu-system-x86
	pahole libelf1 libpcap0.8 libssl3)
HOST_PACKAGES=(g++ make xz-utils libpcap-dev zlib1g-dev)
CROSS_PACKAGES=(qemu-user g++-mips-linux-gnu g++-arm-linux-gnueabihf g++-aarch64-linux-gnu)
CLANG_PACKAGES=(clang-19 libclang-rt-19-dev llvm-19)
TOOL_PACKAGES=(python3 tshark)
LINT_PACKAGES=(git perl clang-format clang-tidy sparse shellcheck flake8 mypy python3-docutils
	man-db)
DEB_PACKAGES=(debhelper dh-dkms dpkg-dev fakeroot lintian)
INSTALL_PACKAGES=(mmdebstrap e2fsprogs git)
