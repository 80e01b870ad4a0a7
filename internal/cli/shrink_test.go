package cli

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestShrinkPlotsARunBesideNames(t *testing.T) {
	out := filepath.Join(t.TempDir(), "compare.svg")
	got := splista(t, "shrink", runToExport(t), "soft", "garrote", "--out", out)
	require.Equal(t, exitDone, got.code, got.stderr)
	assert.Contains(t, got.stdout, "network.monotone: true")
	assert.Contains(t, got.stdout, "Theorem 1 holds in full")
	assert.Contains(t, got.stderr, "--layer")
	picture, err := os.ReadFile(out)
	require.NoError(t, err)
	assert.Contains(t, string(picture), "garrote")
}

func TestShrinkReadsAModelOfAnyName(t *testing.T) {
	model := filepath.Join(t.TempDir(), "mine.npz")
	require.NoError(t, os.Rename(filepath.Join(runToExport(t), "model.npz"), model))
	got := splista(t, "shrink", model, "soft")
	require.Equal(t, exitDone, got.code, got.stderr)
	assert.Contains(t, got.stdout, "mine.npz, layer 2")
}

func TestShrinkRefusesBadInput(t *testing.T) {
	for want, args := range map[string][]string{
		"choose one of l1":       {"garotte"},
		"missing.csv":            {"missing.csv"},
		"--lambda is 0":          {"soft", "--lambda", "0"},
		"--points is 1":          {"soft", "--points", "1"},
		"between 0 and 1":        {"lp", "--p", "-0.5"},
		".svg or .png":           {"soft", "--out", filepath.Join(t.TempDir(), "plot.pdf")},
		"network.monotone: true": {runToExport(t)},
		"layers 1 to 2":          {runToExport(t), "--layer", "3"},
	} {
		got := splista(t, append([]string{"shrink"}, args...)...)
		assert.Equal(t, exitWrongInput, got.code, args)
		assert.Contains(t, got.stderr, want)
	}
}
