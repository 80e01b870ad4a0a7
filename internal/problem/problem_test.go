package problem

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// document is a small, quick experiment with overrides.
func document(t *testing.T, assignments ...string) *config.Document {
	t.Helper()
	doc, err := config.Load("bayes-limit")
	require.NoError(t, err)
	require.NoError(t, doc.Set("network.layers=6", "evaluation.trials="))
	require.NoError(t, doc.Set(assignments...))
	return doc
}

func loadProblem(t *testing.T, assignments ...string) (*Problem, string, error) {
	t.Helper()
	c, err := document(t, assignments...).Config()
	require.NoError(t, err)
	var notes strings.Builder
	p, err := Load(t.Context(), *c, nil, func(line string) { notes.WriteString(line + "\n") })
	return p, notes.String(), err
}

func save(t *testing.T, name string, x mat.Matrix) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, arrayfile.Write(path, arrayfile.Matrix(x)))
	return path
}

func recordedPairs(count, m, n int, sigma float64) (*linop.Dense, data.Pairs) {
	rng := rand.New(rand.NewPCG(1, 2))
	h := linop.Gaussian(rng, m, n)
	return h, data.Simulate(h, data.BernoulliGaussian{Sparsity: 0.3}, sigma).Draw(rng, count)
}

func assertDisjoint(t *testing.T, parts ...*mat.Dense) {
	t.Helper()
	for i, a := range parts {
		for _, b := range parts[:i] {
			for j := range rows(a) * rows(b) {
				require.False(t, floats.EqualApprox(a.RawRowView(j/rows(b)), b.RawRowView(j%rows(b)), 1e-6))
			}
		}
	}
}

func TestSimulatedNoiseHasTheSNRAskedFor(t *testing.T) {
	for _, assignments := range [][]string{
		{"signals.kind=spikes"},
		{"signals.kind=student-t", "signals.degrees=8"},
		{"signals.kind=non-negative", "operator.kind=uniform"},
		{"signals.kind=non-negative", "operator.kernel=ricker", "operator.basis=dct"},
		{"signals.kind=bernoulli-laplace", "operator.condition=50"},
	} {
		p, _, err := loadProblem(t, append(assignments, "operator.n=48", "noise.snr_db=12", "evaluation.trials=2000")...)
		require.NoError(t, err)
		clean := data.Measure(p.op, p.test.X, 0, nil)
		assert.InDelta(t, -12, data.NMSE(clean, p.test.Y), 0.3, assignments)
	}
}

func TestSimulatedSetsAreApart(t *testing.T) {
	p, _, err := loadProblem(t, "operator.n=64", "evaluation.trials=100")
	require.NoError(t, err)
	assertDisjoint(t, p.validation.X, p.test.X)
}

func TestFileSplitKeepsCopiesTogether(t *testing.T) {
	_, pairs := recordedPairs(40, 16, 32, 0)
	var x mat.Dense
	x.Stack(pairs.X, pairs.X)
	x.SetRow(3, make([]float64, 32))
	file := "signals.file=" + save(t, "X.npy", &x)

	p, notes, err := loadProblem(t, file)
	require.NoError(t, err)
	assert.Contains(t, notes, "Left out 1 all-zero")
	assert.Equal(t, 32, p.Config.Operator.N, "the file sets the length")
	assert.Equal(t, 79, rows(p.examples)+rows(p.validation.X)+rows(p.test.X))
	assertDisjoint(t, p.examples, p.validation.X, p.test.X)

	more, notes, err := loadProblem(t, file, "evaluation.trials=70")
	require.NoError(t, err)
	assert.Contains(t, notes, "there are only")
	assert.Equal(t, p.examples, more.examples, "more trials never reach into the training signals")
}

func TestTestFileLosesWhatWasTrainedOn(t *testing.T) {
	_, pairs := recordedPairs(30, 16, 32, 0)
	var single mat.Dense
	single.Apply(func(_, _ int, v float64) float64 { return float64(float32(v)) }, pairs.X)
	training := save(t, "X.npy", numeric.Head(pairs.X, 20))

	p, notes, err := loadProblem(t, "signals.file="+training, "evaluation.signals="+save(t, "T.npy", &single))
	require.NoError(t, err)
	assert.Contains(t, notes, "Left out 20 signals")
	assert.Equal(t, 10, rows(p.test.X))
	assertDisjoint(t, p.examples, p.validation.X, p.test.X)

	_, _, err = loadProblem(t, "signals.file="+training, "evaluation.signals="+training)
	assert.ErrorContains(t, err, "none can test")
}

func TestRecordedPairsInColumns(t *testing.T) {
	h, pairs := recordedPairs(32, 20, 32, 0.05) // X is square, so Y has to settle the layout
	p, _, err := loadProblem(t, "operator.file="+save(t, "H.csv", h.Matrix()),
		"signals.file="+save(t, "X.mat", pairs.X.T()), "signals.measurements="+save(t, "Y.npy", pairs.Y.T()))
	require.NoError(t, err)
	assert.InEpsilon(t, 0.05, p.sigma, 0.1)
	assert.InEpsilon(t, 0.05, data.EstimateNoise(p.op, p.test), 0.2)
}

func TestUnusableInputIsRefused(t *testing.T) {
	h, pairs := recordedPairs(30, 16, 32, 0.01)
	_, others := recordedPairs(30, 16, 33, 0.01)
	matrix, signals := "operator.file="+save(t, "H.npy", h.Matrix()), "signals.file="+save(t, "X.npy", pairs.X)
	for want, assignments := range map[string][]string{
		`Z.npy \(30×33\).*H.npy \(16×32\)`:     {matrix, "signals.file=" + save(t, "Z.npy", others.X)},
		`holds 1.\nCut it up into rows`:        {matrix, "signals.file=" + save(t, "X.npy", numeric.Head(pairs.X, 1))},
		`at least 10 different .* holds 9`:     {matrix, "signals.file=" + save(t, "X.npy", numeric.Head(pairs.X, 9))},
		`30 signals but .* 29 measurements`:    {matrix, signals, "signals.measurements=" + save(t, "Y.npy", numeric.Head(pairs.Y, 29))},
		`Y.npy .* is not .*X.npy .* measured`:  {matrix, signals, "signals.measurements=" + save(t, "Y.npy", others.Y)},
		`only zeros`:                           {matrix, "evaluation.signals=" + save(t, "T.npy", mat.NewDense(3, 32, nil))},
		`measures nothing`:                     {"operator.file=" + save(t, "H.npy", mat.NewDense(3, 4, nil))},
		`give it as operator.kernel`:           {"operator.file=" + save(t, "h.npy", numeric.Head(pairs.X, 1))},
		`leaves no measurement`:                {"operator.n=10", "operator.rate=0.01"},
		`raise signals.sparsity`:               {"operator.n=10", "signals.sparsity=1e-12"},
		`limit is .*: lower operator.n`:        {"operator.n=1000000"},
		`limit is .*: lower evaluation.trials`: {"operator.n=100000", "operator.kernel=[1]", "evaluation.trials=1e6"},
	} {
		_, _, err := loadProblem(t, assignments...)
		if assert.Error(t, err, want) {
			assert.Regexp(t, want, err.Error())
			assert.True(t, fault.IsInput(err), want)
		}
	}
}

func TestRickerPeaksAtItsFrequency(t *testing.T) {
	taps := ricker(0.12)
	gain := func(f float64) (sum float64) {
		for i, tap := range taps {
			sum += tap * math.Cos(2*math.Pi*f*float64(i-len(taps)/2))
		}
		return sum
	}
	assert.InDelta(t, 0, gain(0), 1e-6)
	assert.Greater(t, gain(0.12), max(gain(0.119), gain(0.121)))
}

func TestLengthOfSignalsUnderAFilter(t *testing.T) {
	filter, err := linop.NewConvolution([]float64{1, 2}, 16, linop.Full)
	require.NoError(t, err)
	pairs := data.Simulate(filter, data.BernoulliGaussian{Sparsity: 0.5}, 0.01).Draw(rand.New(rand.NewPCG(1, 2)), 40)
	inColumns := []string{"operator.kernel=[1, 2]", "signals.file=" + save(t, "X.npy", pairs.X.T())}

	p, notes, err := loadProblem(t, inColumns...)
	require.NoError(t, err)
	assert.Equal(t, 40, p.Config.Operator.N)
	assert.Contains(t, notes, "--layout columns", "nothing says which way they run")

	p, notes, err = loadProblem(t, append(inColumns, "signals.measurements="+save(t, "Y.npy", pairs.Y.T()))...)
	require.NoError(t, err)
	assert.Equal(t, 16, p.Config.Operator.N)
	assert.NotContains(t, notes, "--layout")
}

func TestAWrongGainIsNotPassedOffAsNoise(t *testing.T) {
	h, pairs := recordedPairs(50, 24, 32, 0.1)
	notesAt := func(gain float64) string {
		var y mat.Dense
		y.Scale(gain, pairs.Y)
		_, notes, err := loadProblem(t, "operator.file="+save(t, "H.npy", h.Matrix()),
			"signals.file="+save(t, "X.npy", pairs.X), "signals.measurements="+save(t, "Y.npy", &y))
		require.NoError(t, err)
		return notes
	}
	assert.NotContains(t, notesAt(1), "times Hx")
	assert.Regexp(t, `about (1\.9\d?|2|2\.0\d) times Hx`, notesAt(2))
}
