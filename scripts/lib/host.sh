# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=sh
# What this machine runs.  The two commands ask before anything else, so this
# must work with any system's shell and tools.

# os_release NAME: print that variable.
os_release() {
	sed -n "s/^$1=\"\{0,1\}\([^\"]*\).*/\1/p" /etc/os-release 2>/dev/null || true
}

# Print this machine's Debian suite, or nothing if it runs something else.
host_suite() {
	if [ "$(os_release ID)" != debian ]; then
		return 0
	elif [ "$(os_release VERSION_ID)" ]; then
		os_release VERSION_CODENAME
	else
		echo sid # Or testing, which describes itself in the same words.
	fi
}

# need_host DESCRIPTION SUITE...: stop unless this is an x86-64 with one of these.
need_host() {
	wanted_host=$1
	shift
	for known_suite; do
		[ "$known_suite" != "$(host_suite)" ] || [ "$(dpkg --print-architecture)" != amd64 ] ||
			return 0
	done
	cat >&2 <<-END
		${0##*/}: this needs $wanted_host on x86-64, and this machine has
		$(os_release PRETTY_NAME | grep . || uname -sr) on $(uname -m).  Nothing was installed.

		Use a virtual machine with Debian 13, or a container, which needs no privileges.
		With podman or docker, from the top of this tree:

		    podman run --rm -it --platform linux/amd64 -v "\$PWD:/pppcomp:z" \\
		        docker.io/debian:13 /pppcomp/scripts/${0##*/}

		To build and install pppcomp on this system, see Documentation/installing.rst.
	END
	exit 1
}
