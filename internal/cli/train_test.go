package cli

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"maps"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/linop"
)

// tinyConfig trains in a moment, and leaves the kind to auto.
const tinyConfig = `
operator: {n: 32}
network: {layers: 4}
training: {steps: 10}
evaluation: {trials: 20, baselines: [genie]}
`

// inNewProject moves to an empty folder that holds tiny.yaml.
func inNewProject(t *testing.T, config string) {
	t.Chdir(t.TempDir())
	require.NoError(t, os.WriteFile("tiny.yaml", []byte(config), 0o666))
}

func succeed(t *testing.T, args ...string) outcome {
	t.Helper()
	got := splista(t, args...)
	require.Equal(t, exitDone, got.code, got.stderr)
	return got
}

func refused(t *testing.T, want string, args ...string) {
	t.Helper()
	got := splista(t, args...)
	assert.Equal(t, exitWrongInput, got.code, args)
	assert.Contains(t, got.stderr, want, args)
}

func contentOf(t *testing.T, path string) []byte {
	t.Helper()
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	return content
}

func metricsOf(t *testing.T, got outcome) (m rundir.Metrics) {
	t.Helper()
	require.NoError(t, json.Unmarshal([]byte(got.stdout), &m))
	return m
}

func TestRunFolderFromFirstTrainingToReplacement(t *testing.T) {
	inNewProject(t, tinyConfig)
	refused(t, "there is no run", "eval")
	got := succeed(t, "train", "tiny.yaml", "--quiet")
	assert.Empty(t, got.stderr)
	assert.Regexp(t, `(?s)Method +SNR.*\nLearned \w+ +\d+\.\d\d ± .*\nLASSO .*\nGenie .*\nLinear .*\nThe kind was chosen`, got.stdout)
	assert.Contains(t, string(contentOf(t, "runs/tiny/report.html")), "LASSO")
	assert.True(t, bytes.HasPrefix(contentOf(t, "runs/tiny/history.csv"), []byte("step,")))
	assert.NoFileExists(t, "runs/tiny/checkpoint.npz")
	model := contentOf(t, "runs/tiny/model.npz")

	t.Run("eval gives the same figures", func(t *testing.T) {
		trained := metricsOf(t, outcome{stdout: string(contentOf(t, "runs/tiny/metrics.json"))})
		scored := metricsOf(t, succeed(t, "eval", "--json"))
		require.Len(t, scored.Methods, 4)
		for i, m := range trained.Methods {
			assert.Equal(t, m.SNR, scored.Methods[i].SNR, m.Name)
		}
		assert.FileExists(t, "runs/tiny/eval/report.html")
		assert.Contains(t, succeed(t, "eval", "tiny.yaml").stderr, "already finished")
	})
	t.Run("the JSON fields are those promised", func(t *testing.T) {
		var fields struct{ Methods []map[string]json.RawMessage }
		require.NoError(t, json.Unmarshal(contentOf(t, "runs/tiny/metrics.json"), &fields))
		assert.Subset(t, slices.Collect(maps.Keys(fields.Methods[0])), strings.Fields(
			"name label snr_db snr_stderr_db nmse_db gain_db gain_stderr_db iterations seconds_per_signal lambda diverged"))
	})
	t.Run("nothing is lost", func(t *testing.T) {
		refused(t, "--force", "train", "tiny.yaml", "--out", "runs/tiny")
		refused(t, "--force", "eval", "tiny.yaml", "--set", "seed=2", "--out", "runs/tiny")
		refused(t, "nothing to resume", "train", "tiny.yaml", "--set", "seed=2", "--out", "runs/tiny", "--resume")
		refused(t, "choose another --out", "eval", "runs/tiny", "--out", "runs/tiny", "--force")
		refused(t, "network.layers cannot change", "eval", "runs/tiny", "--set", "network.layers=9")
		refused(t, "input", "train", "tiny.yaml", "--set", "operator.file=runs/tiny/model.npz", "--out", "runs/tiny", "--force")
		refused(t, "slope", "train", "tiny.yaml", "--set", "network={monotone: true, slope: [-2, -1]}", "--out", "runs/tiny", "--force")
		assert.Equal(t, model, contentOf(t, "runs/tiny/model.npz"))
	})
	t.Run("a new model does not inherit an evaluation", func(t *testing.T) {
		succeed(t, "train", "tiny.yaml", "--force")
		assert.NoDirExists(t, "runs/tiny/eval")
	})
	t.Run("the saved config gives the same model from anywhere", func(t *testing.T) {
		saved := contentOf(t, "runs/tiny/config.yaml")
		assert.NotContains(t, string(saved), "kind: auto")
		require.NoError(t, os.WriteFile("runs/tiny/notes.txt", saved, 0o666))
		require.NoError(t, os.Remove("runs/tiny/model.npz"))
		succeed(t, "train", "runs/tiny/notes.txt", "--out", "runs/tiny", "--force")
		assert.Equal(t, model, contentOf(t, "runs/tiny/model.npz"))
		assert.FileExists(t, "runs/tiny/notes.txt")
	})
}

func TestOutIsCheckedBeforeTheWork(t *testing.T) {
	inNewProject(t, tinyConfig)
	require.NoError(t, os.Rename("tiny.yaml", "config.yaml"))
	refused(t, "not part of a splista run", "train", "config.yaml", "--out", ".", "--force")
	require.NoError(t, os.MkdirAll("paper/plots", 0o777))
	require.NoError(t, os.WriteFile("paper/plots/signal.png", nil, 0o666))
	refused(t, "signal.png would be overwritten", "train", "config.yaml", "--out", "paper")
	refused(t, "is a file", "train", "--out", "config.yaml")
	refused(t, "cannot make the folder", "train", "--out", "config.yaml/run")
	refused(t, "no run to resume", "train", "config.yaml", "--resume")
	refused(t, "splista eval", "train", "rate-sweep")
	refused(t, "missing.npy", "train", "--set", "signals.file=missing.npy")
	assert.Equal(t, tinyConfig, string(contentOf(t, "config.yaml")))
	assert.NoDirExists(t, "runs")
}

func TestOwnFiles(t *testing.T) {
	inNewProject(t, "operator: {file: H.csv}\nsignals: {file: X.npy, measurements: Y.npy}\nnetwork: {kind: vamp, layers: 4}")
	rng := rand.New(rand.NewPCG(1, 2))
	h := linop.Gaussian(rng, 24, 32)
	source := data.Simulate(h, data.Spikes{Sparsity: 0.15}, 0.01)
	pairs := source.Draw(rng, 100)
	require.NoError(t, arrayfile.Write("H.csv", arrayfile.Matrix(h.Matrix())))
	require.NoError(t, arrayfile.Write("X.npy", arrayfile.Matrix(pairs.X.T())))
	require.NoError(t, arrayfile.Write("Y.npy", arrayfile.Matrix(pairs.Y.T())))
	require.NoError(t, arrayfile.Write("other.npy", arrayfile.Matrix(source.Draw(rng, 45).X)))

	refused(t, "X.npy", "train", "tiny.yaml", "--layout", "rows")
	trained := metricsOf(t, succeed(t, "train", "tiny.yaml", "--json"))
	assert.InEpsilon(t, 0.01, trained.Problem.Sigma, 0.1)
	assert.Greater(t, trained.Methods[0].SNR, compare.Figure(20))

	scored := metricsOf(t, succeed(t, "eval", "runs/tiny/model.npz", "--set", "signals.file=other.npy", "--layout", "rows", "--json"))
	assert.Equal(t, 45, scored.Problem.TestSignals)
	refused(t, "would overwrite the input", "apply", "runs/tiny", "--y", "Y.npy", "--out", "X.npy")
	refused(t, "would overwrite the input", "export", "runs/tiny", "--out", "H.csv")
	refused(t, "did you mean", "apply", "tiny", "--y", "Y.npy", "--out", "x.csv")
	refused(t, "holds an evaluation", "eval", "runs/tiny/eval", "--force")
	refused(t, "Is it transposed", "train", "tiny.yaml", "--set", "signals.file=Y.npy")
	refused(t, "none can test", "eval", "runs/tiny", "--set", "evaluation.signals=X.npy")
	refused(t, "seed cannot change", "eval", "runs/tiny", "--set", "seed=2")
	require.NoError(t, os.Rename("other.npy", "X.npy"))
	refused(t, "has changed since training", "eval", "runs/tiny")
}

func TestAModelAwayFromItsRunScoresTheSame(t *testing.T) {
	for _, operator := range []string{"{n: 32, basis: dct}", "{n: 32, kernel: [1, 2, 3], mode: same}"} {
		inNewProject(t, "operator: "+operator+"\nnetwork: {kind: vamp, layers: 3}\nevaluation: {baselines: [lasso]}")
		trained := metricsOf(t, succeed(t, "train", "tiny.yaml", "--json"))
		require.NoError(t, os.Rename("runs/tiny/model.npz", "net.npz"))
		refused(t, "give the signals and the noise", "eval", "net.npz", "--set", "signals.kind=spikes")
		refused(t, "operator.n cannot change", "eval", "net.npz", "--set", "operator.n=9")
		scored := metricsOf(t, succeed(t, "eval", "net.npz", "--json",
			"--set", "signals.kind=bernoulli-gaussian", "--set", "noise.snr_db=30", "--set", "evaluation.baselines=lasso"))
		assert.Equal(t, "net-eval", scored.Folder)
		for i, m := range trained.Methods {
			assert.InDelta(t, float64(m.SNR), float64(scored.Methods[i].SNR), 1e-6, m.Name)
		}
	}
}

func TestSweepSkipsFinishedPoints(t *testing.T) {
	inNewProject(t, tinyConfig+"sweep: {noise.snr_db: [10]}")
	succeed(t, "eval", "tiny.yaml")
	got := succeed(t, "eval", "runs/tiny", "--set", "sweep.noise.snr_db=[10, 40]")
	assert.Equal(t, 1, strings.Count(got.stderr, "already finished"))
	assert.Regexp(t, `\n40 +LASSO`, got.stdout)

	table, err := csv.NewReader(bytes.NewReader(contentOf(t, "runs/tiny/sweep.csv"))).ReadAll()
	require.NoError(t, err)
	require.Len(t, table, 1+2*4)
	assert.Equal(t, []string{"noise.snr_db", "method", "snr_db"}, table[0][:3])
	assert.Equal(t, []string{"40", "learned"}, table[5][:2])
	models, _ := filepath.Glob("runs/tiny/points/*/model.npz")
	assert.Len(t, models, 2)
	assert.Regexp(t, `(?s)22×32.*10 dB; 40 dB`, string(contentOf(t, "runs/tiny/report.html")))
	refused(t, "holds a sweep", "train", "--out", "runs/tiny")
	refused(t, "a model for each point", "export", "runs/tiny", "--out", "table.csv")
}

func TestInitPrintsAPreset(t *testing.T) {
	assert.Contains(t, succeed(t, "init").stdout, "optimizer: adam")
	refused(t, "bayes-limit", "init", "bayes")
}
