package cli

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/unroll"
)

const tinyISTA = "operator: {n: 32}\nnetwork: {kind: ista, layers: 2}\ntraining: {steps: 2}\nevaluation: {trials: 5, baselines: [genie]}"

func TestAFolderInUseIsLeftAlone(t *testing.T) {
	inNewProject(t, tinyISTA)
	succeed(t, "train", "tiny.yaml")
	_, err := unroll.Load("runs/tiny")
	require.NoError(t, err)
	for _, f := range []rundir.Folder{"runs/tiny", "busy"} {
		lock, err := f.Lock()
		require.NoError(t, err)
		defer lock.Unlock()
	}
	for _, args := range [][]string{
		{"train", "tiny.yaml", "--force"},
		{"train", "tiny.yaml", "--out", "busy"},
		{"train", "--resume", "--out", "busy"},
		{"eval", "runs/tiny"},
		{"eval", "runs/tiny", "--out", "busy"},
		{"eval", "tiny.yaml", "--set", "sweep.seed=[1, 2]", "--out", "busy", "--force"},
	} {
		refused(t, "in use by another splista", args...)
	}
	assert.Contains(t, succeed(t, "eval", "tiny.yaml").stderr, "tiny-2")
}

func TestTheTableOutlivesPlotsThatCannotBeSaved(t *testing.T) {
	inNewProject(t, tinyISTA)
	for out, args := range map[string][]string{
		"run":   {"train", "tiny.yaml"},
		"sweep": {"eval", "tiny.yaml", "--set", "sweep.seed=[1]"},
	} {
		require.NoError(t, os.Mkdir(out, 0o777))
		require.NoError(t, os.WriteFile(out+"/plots", nil, 0o666))
		got := splista(t, append(args, "--out", out)...)
		assert.Equal(t, exitFailed, got.code, out)
		assert.Contains(t, got.stdout, "SNR", out)
		assert.NotContains(t, got.stderr, "Saved in", out)
	}
	require.NoError(t, os.Mkdir("run/eval", 0o777))
	require.NoError(t, os.Rename("run/plots", "run/eval/plots"))
	got := splista(t, "eval", "run")
	assert.Equal(t, exitFailed, got.code)
	assert.Contains(t, got.stdout, "SNR")
	succeed(t, "train", "--resume", "--out", "run")
}

func TestAnEmptyConfigSaysThatItRunsTheDefaults(t *testing.T) {
	inNewProject(t, "# to do\n")
	refused(t, "tiny.yaml sets nothing", "train", "tiny.yaml", "--set", "signals.file=absent.npy")
	assert.NoDirExists(t, "runs")
}
