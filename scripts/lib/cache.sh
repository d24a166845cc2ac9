# SPDX-License-Identifier: GPL-2.0-only OR MIT
# shellcheck shell=bash
# Entries of the cache, which several runs may want at once.  An entry is a
# directory, and is complete once it holds a file named .done.
#
# These count on set -e, which bash ignores inside a condition.  So ask for an
# entry in a plain assignment, not under if, ||, step or verdict.

# digest WORD...: print a short name for these words.
digest() {
	sha256sum <<<"$*" | cut -c 1-12
}

# locked PATH COMMAND...: run a command while nobody else does so for PATH.
locked() (
	mkdir -p "${1%/*}"
	exec 9>"$1.lock"
	flock -n 9 || { say "Waiting for another run to finish with $1" && flock 9; }
	"${@:2}"
)

# entry DIR MAKER...: print DIR, after `MAKER... DIR` has filled it, once.
entry() {
	[[ -e $1/.done ]] || locked "$1" fill_entry "$@" >&2
	[[ -e $1/.done ]] || exit
	echo "$1"
}

fill_entry() {
	[[ ! -e $1/.done ]] || return 0
	rm -rf "$1"
	mkdir "$1"
	"${@:2}" "$1"
	touch "$1/.done"
}

# try COMMAND...: print what it prints, or nothing if it fails.  Unlike
# `COMMAND || true`, this stops at the first step that fails.
try() (
	set +e
	output=$(set -e; "$@")
	# shellcheck disable=SC2181 # A condition would turn set -e off.
	(($?)) || echo "$output"
)

# weekly COMMAND...: print the entry that COMMAND prints.  It has to ask apt for
# the newest versions, which is slow, so its answer stands for a week.  If it
# then fails, the old answer stands for another day.
weekly() {
	local link dir

	link=$CACHE/answers/$(digest "$@")
	if [[ ! -e $link/.done || -z $(find "$link" -mtime -7) ]]; then
		dir=$(try "$@")
		if [[ $dir ]]; then
			locked "$link" ln -sfn "$dir" "$link"
		else
			[[ -e $link/.done ]] || exit
			say "Going on with $(readlink "$link")"
			touch -h -d '6 days ago' "$link"
		fi
	fi
	readlink "$link"
}
