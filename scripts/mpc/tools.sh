#!/usr/bin/env bash
# Sourced by the scripts that run both tools. Sets the commands `original` and `xcpp`, this
# checkout's `top`, and an empty directory `scratch` that is removed on exit.
# shellcheck disable=SC2034

top=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../..")
if [ -z "${XCPP:-}" ]; then
    cargo build --quiet --release --manifest-path "$top/Cargo.toml" --package xcpp
    XCPP=$top/target/release/xcpp
fi
xcpp=("$(realpath "$XCPP")" mwc)
if [ -n "${MWC:-}" ]; then
    original=(perl "$(realpath "$MWC")")
elif [ -f "${ACE_ROOT:-}/bin/mwc.pl" ]; then
    original=(perl "$ACE_ROOT/bin/mwc.pl")
else
    original=(mwc-ace)
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
