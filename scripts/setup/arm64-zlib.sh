#!/bin/sh
# Unpacks Debian's zlib for arm64 under target/test-tools. It has package lists of its own, so the
# machine gets no second architecture.
set -eu
tools=$(cd "$(dirname "$0")/../.." && pwd)/target/test-tools/arm64
if [ ! -e "$tools/ready" ]; then
    mkdir -p "$tools/lists/partial" "$tools/root"
    cd "$tools"
    set -- -qq -o APT::Architecture=arm64 -o APT::Architectures::=arm64 -o APT::Sandbox::User="$(id -un)" \
        -o Dir::State::Lists="$tools/lists" -o Dir::State::Status=/dev/null -o Dir::Cache="$tools/lists"
    apt-get "$@" update
    apt-get "$@" download zlib1g zlib1g-dev
    for package in ./*.deb; do
        dpkg-deb -x "$package" root
    done
    # The link in the package is absolute.
    ln -sf "$(find "$tools/root" -name libz.so.1)" root/usr/lib/aarch64-linux-gnu/libz.so
    rm -r lists ./*.deb
    touch ready
fi
