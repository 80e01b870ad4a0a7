#!/usr/bin/env bash
# Records what a release promises, in a folder named for it beside this script.
# compat_test.go and ".ci/run api" hold all later code to every such folder.
#
#   internal/cli/testdata/releases/record.sh TAG-OR-COMMIT [ITS-PROGRAM]
#
# Needs Python with NumPy. Never edit a folder once it is recorded.
set -euo pipefail
release=${1:?name a tag or a commit}
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
source=$(mktemp -d)
trap 'rm -rf "$source"' EXIT
git -C "$(git -C "$here" rev-parse --show-toplevel)" archive "$release" | tar -x -C "$source"
program=$(realpath "${2:-$source/splista}")
[[ -x $program ]] || go -C "$source" build -o "$program" ./cmd/splista
splista() { "$program" --quiet "$@"; }
mkdir "$here/$release"
cd "$here/$release"
mkdir runs stopped outputs

# A line for each flag of each command; "=" marks one that takes a value.
for command in $(splista --help | sed -n '/^Commands:/,/^$/s/^  \([a-z]\+\) .*/\1/p'); do
	splista "$command" --help | sed -nE "s/^(  (-[a-z], )?|      )(--[a-z-]+=?)([^ ]*  .*|[^ ]*)$/$command \2\3/p"
done >flags.txt

# A line for each config key, and one for each name that it allows.
awk -F ' [|] ' '/^## / { keys = /Keys/ } keys && /^[|] `/ {
	gsub(/[|` ]/, "", $1); print $1 "="
	if ($3 !~ /numbers/ && sub(/^(one|a list) of |^a penalty/, "", $3)) {
		sub(/ or a penalty/, "", $3)
		for (i = split($3, names, /[ ,()]+/); i > 0; i--) if (names[i] != "") print $1 "=" names[i]
	}
}' "$source/docs/config.md" >keys.txt
splista init --help | sed -nE 's/^([a-z-]+): .*/\1/p' >presets.txt

"${PYTHON:-/usr/bin/python3}" - <<'PYTHON'
import numpy as np
rng = np.random.default_rng(1)
np.savetxt("H.csv", rng.normal(size=(18, 24)) / 18**0.5, "%.3f", ",")
np.savetxt("X.csv", rng.normal(size=(60, 24)) * (rng.random((60, 24)) < 0.2), "%.2g", ",")
PYTHON

# configure NAME LINE... writes the config of a small problem.
configure() { printf '%s\n' "${@:2}" "evaluation: {trials: 10, baselines: [genie]}" >"$source/$1.yaml"; }

# finished NAME LINE... keeps a run, with measurements y.csv and its results for them, x.csv.
finished() {
	configure "$@"
	splista train "$source/$1.yaml" --out "runs/$1" >/dev/null
	PYTHONPATH=$source/examples/numpy "${PYTHON:-/usr/bin/python3}" -B - "runs/$1" <<-'PYTHON'
		import sys, numpy as np, apply
		model, rng = np.load(sys.argv[1] + "/model.npz"), np.random.default_rng(2)
		psi = apply.synthesis(model)
		x = np.loadtxt("X.csv", delimiter=",")[:3] @ (psi / np.linalg.norm(psi, axis=0)).T
		y = x @ apply.operator(model).T
		np.savetxt(sys.argv[1] + "/y.csv", y + model["sigma"] * rng.normal(size=y.shape), "%.5f", ",")
	PYTHON
	splista apply "runs/$1" --y "runs/$1/y.csv" --out "runs/$1/x.csv" >/dev/null
}
short="training: {steps: 20}"
finished ista "operator: {n: 24, basis: dct}" "network: {kind: ista, layers: 20, knots: 12, scaling: true, monotone: true}" "$short"
finished fista "operator: {n: 24, kernel: [1, 0.6, 0.2]}" "network: {kind: fista, layers: 4, knots: 12}" "$short"
finished same "operator: {n: 24, kernel: [0.2, 1, -0.4, 0.1], mode: same}" "network: {layers: 4, knots: 12, precision: float64}" "$short"
finished vamp "operator: {file: $PWD/H.csv}" "signals: {file: $PWD/X.csv}" "network: {kind: vamp, layers: 4, knots: 12}"
sed -i "s|$PWD|../..|" runs/*/config.yaml # as after a move

# stopped NAME LINE... keeps a run that was interrupted, and as unbroken.json the metrics it would have had.
stopped() {
	configure "$@"
	GOMAXPROCS=1 "$program" --quiet train "$source/$1.yaml" --out "stopped/$1" 2>/dev/null &
	until [[ -f stopped/$1/checkpoint.npz ]]; do kill -0 $!; done
	kill $!
	wait $! || [[ -f stopped/$1/checkpoint.npz ]]
	splista train "$source/$1.yaml" --out "$source/$1" >/dev/null
	cp "$source/$1/metrics.json" "stopped/$1/unbroken.json"
}
long="training: {steps: 200}"
stopped fista "operator: {n: 24}" "noise: {sigma: 0.00005}" "network: {kind: fista, layers: 4, knots: 12, precision: float64}" "$long"
stopped auto "operator: {n: 24}" "network: {layers: 4, knots: 12, precision: float64}" "$long"

configure sweep "operator: {n: 24}" "network: {kind: vamp, layers: 2, knots: 12}" "sweep: {operator.rate: [0.8]}"
splista eval "$source/sweep.yaml" --out sweep >/dev/null

# output FILE WORD... keeps the FILE that a command line writes or, for one with --json, prints.
output() {
	echo "$*" >>outputs.txt
	splista "${@:2}" >"$source/printed"
	if [[ $* == *--json* ]]; then cp "$source/printed" outputs/"$1"; else cp "$1" outputs/; fi
	[[ $1 != *.csv ]] || sed -i '2,$d' "outputs/${1##*/}"
}
sed "s/knots: 12/knots: 8/" "$source/same.yaml" >auto.yaml # too few for vamp, which is then "skipped"
output train.json train auto.yaml --json --out new
output new/metrics.json eval auto.yaml --out new
output eval.json eval new --json
output sweep.json eval sweep --json
output solve.json solve --matrix H.csv --y runs/vamp/y.csv --lambda 0.05 --json --out new/x.npy
for run in ista fista vamp; do
	output "new/$run.json" export "runs/$run" --tolerance 1 --layer 4 --out "new/$run.json"
	output "new/$run.csv" export "runs/$run" --out "new/$run.csv"
done
output new/history.csv eval auto.yaml --out new
output sweep/sweep.csv eval sweep
rm -r new
find . \( -name plots -o -name report.html \) -prune -exec rm -r {} +
