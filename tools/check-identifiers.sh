#!/usr/bin/env bash
# cibuildwheel exits with 0 when its settings select nothing, so look for each build by name.
set -euo pipefail

check() {
    local platform=$1 architectures=$2 listed
    shift 2
    listed=$("${BIN:+$BIN/}cibuildwheel" --print-build-identifiers --platform "$platform" --archs "$architectures")
    echo "$platform:" $listed
    for tag in "$@"; do
        for python in cp311 cp314t; do
            grep -qx "$python-$tag" <<<"$listed" || { echo "$python-$tag is missing" >&2; exit 1; }
        done
    done
}

check linux x86_64,aarch64 {many,musl}linux_{x86_64,aarch64}
check macos x86_64,arm64 macosx_{x86_64,arm64}
check windows AMD64,ARM64 win_{amd64,arm64}
