#!/usr/bin/env bash
# Everything that must pass before a change lands. It needs only Python 3.11 or later.
set -euo pipefail
cd "$(dirname "$0")/.."

python3 -m venv .venv
.venv/bin/pip install -q -e '.[dev]'
.venv/bin/python -m compileall -q src  # The tests start the command hundreds of times.
.venv/bin/ruff check .
.venv/bin/ruff format --check .
.venv/bin/mypy
.venv/bin/lint-imports

# The built wheel works outside the checkout.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
.venv/bin/pip wheel -q --no-deps -w "$scratch" .
python3 -m venv "$scratch/venv"
"$scratch/venv/bin/pip" install -q "$scratch"/eliminant-*.whl
(cd "$scratch" && venv/bin/eliminant reproduce --store store --quiet | grep ' claims: ')

# Public systems belong to their authors and are not in this repository.
corpus=${ELIMINANT_CORPUS:-../shared/corpus}
if [ -f "$corpus/expected.tsv" ]; then
    .venv/bin/python ci/corpus.py "$corpus" --quick | grep -v ' ok$'
else
    echo "No corpus at $corpus; set ELIMINANT_CORPUS to check one."
fi

bash -c "$(grep -m 1 'venv/bin/pytest' README.md)"
