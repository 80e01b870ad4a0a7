package cli

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/unroll"
)

// runToExport returns a run folder whose first layer is monotone and second is not.
func runToExport(t *testing.T) string {
	t.Helper()
	model, err := unroll.New(testnet.New(t, unroll.FISTA, testnet.Rising, testnet.Dipping))
	require.NoError(t, err)
	dir := t.TempDir()
	require.NoError(t, model.Save(filepath.Join(dir, "model.npz")))
	return dir
}

func TestExportStatesItsErrorAndWhyThereIsNoPenalty(t *testing.T) {
	dir := runToExport(t)
	out := filepath.Join(dir, "table.csv")
	got := splista(t, "export", dir, "--out", out)
	require.Equal(t, exitDone, got.code, got.stderr)
	assert.Contains(t, got.stdout, "2 tables")
	assert.Regexp(t, `Largest error .*: \d`, got.stdout)
	assert.Contains(t, got.stderr, "network.monotone")

	got = splista(t, "export", filepath.Join(dir, "model.npz"), "--out", out, "--layer", "1")
	assert.Contains(t, got.stdout, "momentum, penalty")
	assert.Empty(t, got.stderr)
}

func TestExportLeavesTheFilesOfTheRunAlone(t *testing.T) {
	dir := runToExport(t)
	for _, name := range []string{"history.csv", "metrics.json"} {
		require.NoError(t, os.WriteFile(filepath.Join(dir, name), []byte("kept"), 0o666))
	}
	for _, name := range []string{"history.csv", "metrics.json", "model.npz"} {
		path := filepath.Join(dir, name)
		before, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, exitWrongInput, splista(t, "export", dir, "--out", path).code)
		after, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, before, after)
	}
}
