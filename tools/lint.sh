#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-3.0-or-later
# Every static check. Run it as ./run lint, which installs the tools and sets $HILBERT_BUILD.
# Its argument is the number of jobs.
set -euo pipefail
cd "$(dirname "$0")/.."

tools=("$HILBERT_BUILD/tools/bin/python" -m)
"${tools[@]}" ruff check .
"${tools[@]}" ruff format --check .
"${tools[@]}" mypy

sources=()
while read -r source; do
    sources+=("$source")
done < <(find include lib python tests benchmarks examples -name '*.cc' -o -name '*.h')
clang-format --dry-run --Werror "${sources[@]}"
# clang-tidy needs a command for each source, and the real build joins many into one.
cmake -S . -B "$HILBERT_BUILD/lint" -DHILBERT_UNITY=OFF >/dev/null
printf '%s\n' "${sources[@]}" | grep '\.cc$' |
    xargs -n 1 -P "$1" clang-tidy --quiet -p "$HILBERT_BUILD/lint" \
        --extra-arg=-Wno-ignored-optimization-argument 2> >(grep -v ' generated\.$' >&2)
echo "clang-format and clang-tidy: ${#sources[@]} files are clean"
