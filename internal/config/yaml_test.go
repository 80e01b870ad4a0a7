package config

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestMergeKeysWork(t *testing.T) {
	merged := mustResolve(t, `
<<: {seed: 7}
network:
  start: &p {name: lp, p: 0.3}
  <<: [{layers: 5}, {layers: 6, kind: ista}]
evaluation:
  baselines: [*p, &q {p: 0.5, <<: *p}, {<<: *q, p: 0.7}]
`)
	plain := mustResolve(t, `
seed: 7
network: {start: {name: lp, p: 0.3}, layers: 5, kind: ista}
evaluation: {baselines: [{name: lp, p: 0.3}, {name: lp, p: 0.5}, {name: lp, p: 0.7}]}
`)
	assert.Equal(t, plain.YAML(), merged.YAML())
}

func TestRepeatedKeysAndBadMergesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"network: {start: {name: lp, p: 0.3, p: 0.5}}":           "p is given twice",
		"evaluation: {baselines: [{name: scad, name: garrote}]}": "name is given twice",
		"network: {<<: {layers: 2, layers: 3}}":                  "given twice",
		"seed: 1\nnetwork: {<<: 3}":                              "line 2: << must be given a mapping",
		"network: &n {<<: *n}":                                   "<< must be given a mapping",
	} {
		_, err := resolved(text)
		assert.ErrorContains(t, err, want, text)
	}
}

func TestExponentsAreWrittenAsPyYAMLReadsThem(t *testing.T) {
	c := mustResolve(t, `
operator: {kernel: [-2e-7, 1.5e-9, 3e21]}
signals: {file: "1e-05 1.0e-05.npy"}
noise: {sigma: 1e-5}`)
	text := c.YAML()
	for _, want := range []string{"sigma: 1.0e-05\n", "[-2.0e-07, 1.5e-09, 3.0e+21]", `/1e-05 1.0e-05.npy"`} {
		assert.Contains(t, text, want)
	}
	assert.Equal(t, text, mustResolve(t, text).YAML())
	for _, want := range []string{"sigma: 1e-05\n", "[-2e-07, 1.5e-09, 3e+21]", `/1e-05 1.0e-05.npy"`} {
		assert.Contains(t, ShortestNumbers(text), want)
	}
}
