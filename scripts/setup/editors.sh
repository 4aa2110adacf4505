#!/bin/sh
# Installs VS Code's TextMate engine, with a test runner for it, under target/test-tools.
set -eu
tools=$(cd "$(dirname "$0")/../.." && pwd)/target/test-tools/textmate
if [ ! -x "$tools/node_modules/.bin/vscode-tmgrammar-test" ]; then
    npm install --silent --prefix "$tools" vscode-tmgrammar-test@0.1.3
fi
