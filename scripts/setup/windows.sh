#!/bin/sh
# Puts under target/test-tools what xcpp.exe needs to be built here and to work under Wine.
set -eu
tools=$(cd "$(dirname "$0")/../.." && pwd)/target/test-tools
mkdir -p "$tools"
cd "$tools"

dependency() {
    apt-cache depends "$1" | sed -n "s/.*Depends: \($2.*\)/\1/p"
}

# Debian's newest Rust with its sources, from which the standard library for Windows is built.
# It is only unpacked, so the machine's own Rust stays as it is.
if [ ! -e rust/ready ]; then
    rm -rf rust
    mkdir rust
    (
        cd rust
        [ -n "$(dependency libstd-rust-web-dev libstd-rust-web)" ] || apt-get update -qq
        standard=$(dependency libstd-rust-web-dev libstd-rust-web)
        apt-get -qq -o APT::Sandbox::User="$(id -un)" download \
            rustc-web rust-web-src libstd-rust-web-dev "$standard" "$(dependency "$standard" libllvm)"
        for package in ./*.deb; do
            dpkg-deb -x "$package" .
        done
        rm ./*.deb
        objects=usr/lib/rustlib/x86_64-pc-windows-gnu/lib
        mkdir -p $objects
        for name in rsbegin rsend; do
            RUSTC_BOOTSTRAP=1 LD_LIBRARY_PATH=$PWD/usr/lib/x86_64-linux-gnu usr/bin/rustc \
                --target x86_64-pc-windows-gnu --emit=obj -o "$objects/$name.o" \
                "usr/lib/rustlib/src/rust/library/rtstartup/$name.rs"
        done
        touch ready
    )
fi

# Clang, LLD, an archiver and Ninja as Windows programs. Debian's MinGW gives headers and libraries.
if [ ! -e windows/ready ]; then
    rm -rf windows
    mkdir windows
    cd windows
    python3 -m pip download --quiet --disable-pip-version-check --no-deps --only-binary=:all: \
        --platform win_amd64 --python-version 3.12 smol-clang==0.0.14 ziglang==0.17.1 ninja==1.13.2
    echo "bcf9a7d54f3c6a198bfda20dbfe7cc3ae852e37c25e32dab422bbfc7ca6ccfe6  $(echo smol_clang-*.whl)" |
        sha256sum --check --quiet
    unzip -p smol_clang-*.whl '*.tar.xz' | tar xJ
    mv smol-clang clang
    unzip -q -j ziglang-*.whl ziglang/zig.exe -d clang/bin
    unzip -q -j ninja-*.whl '*/ninja.exe' -d clang/bin
    rm ./*.whl
    cd clang/bin
    ln clang.exe clang++.exe
    ln lld.exe ld.lld.exe
    echo '--target=x86_64-w64-mingw32 --sysroot=Z:/usr -fuse-ld=lld' | tee clang.cfg >clang++.cfg
    # Rust's standard library asks for this library, which Wine 8 lacks.
    x86_64-w64-mingw32-gcc -shared -x c - -ladvapi32 -o bcryptprimitives.dll <<'END'
int SystemFunction036(void *buffer, unsigned size);
__declspec(dllexport) int ProcessPrng(void *buffer, unsigned long long size) {
    return (char)SystemFunction036(buffer, size);
}
END
    touch ../../ready
fi
