#!/usr/bin/env bash
# Runs every example in a scratch folder. Needs Go, and Python with NumPy.
set -euo pipefail
examples=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# A system's NumPy may belong to another Python than the first on PATH.
python=${PYTHON:-python3}
"$python" -c 'import numpy' 2>/dev/null || python=${PYTHON:-/usr/bin/python3}
export PYTHONDONTWRITEBYTECODE=1 PYTHONUTF8=1 PATH="$scratch/bin:$PATH"
go -C "$examples/.." build -o "$scratch/bin/" ./cmd/splista ./examples/library

enter() {
	echo "-- $1"
	mkdir "$scratch/$1"
	cd "$scratch/$1"
}

enter library
library | tee output
awk '$1 == "SNR" && $2 > 25 { good = 1 } END { exit !good }' output

enter your-data
cp "$examples/your-data/config.yaml" .
"$python" "$examples/your-data/make_data.py"
splista train config.yaml --out run
splista apply run --y measured.csv --out recovered.csv
"$python" "$examples/your-data/score.py"

enter numpy
"$python" "$examples/numpy/check.py"

enter operators
"$python" "$examples/numpy/check_operators.py"
