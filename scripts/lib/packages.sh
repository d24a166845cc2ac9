# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash disable=SC2034
# The Debian packages that each job installs.  Emulators are named with their machines.

# A system's own compiler, kernel and pppd are unpacked, not installed.
TOOLCHAIN_PACKAGES=(make patchelf xz-utils)
STOCK_PACKAGES=("${TOOLCHAIN_PACKAGES[@]}" kmod cpio)
HOST_PACKAGES=(g++ make xz-utils zlib1g-dev doctest-dev)
declare -gA CROSS_COMPILER=([mips]=g++-mips-linux-gnu [arm]=g++-arm-linux-gnueabihf
	[arm64]=g++-aarch64-linux-gnu [riscv64]=g++-riscv64-linux-gnu)
CLANG_PACKAGES=(clang-19 libclang-rt-19-dev llvm-19)
# The released pppcomp, which the tests compare with, needs libpcap.
TOOL_PACKAGES=(python3 python3-pytest tshark libpcap-dev)
LINT_PACKAGES=(git perl clang-format-19 clang-tidy-19 sparse shellcheck flake8 mypy
	python3-docutils python3-pytest man-db ppp-dev liblz4-dev)
KBUILD_PACKAGES=(gcc g++ make flex bison bc libelf-dev xz-utils cpio)
LLVM_PACKAGES=(clang-19 lld-19 llvm-19)
INSTALL_PACKAGES=(mmdebstrap uidmap e2fsprogs git lintian qemu-system-x86)
