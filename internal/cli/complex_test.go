package cli

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
)

const complexSigma = 0.02

// putComplex writes H, X and Y as .npy files, and returns X.
func putComplex(t *testing.T, name string) *mat.Dense {
	t.Helper()
	op := testnet.ComplexOperators(t, 48)[name]
	can := ability.Of(op)
	values := func(part linop.Operator) arrayfile.Array {
		saved := ability.Of(part).Saved
		if saved.Kernel != nil {
			return arrayfile.Matrix(saved.Kernel)
		}
		return arrayfile.Matrix(saved.Matrix)
	}
	h := values(can.Parts.Re)
	if can.Parts.Im != nil {
		h.Imag = values(can.Parts.Im).Data
	}
	var prior data.Prior = data.BernoulliGaussian{Sparsity: 0.15}
	if can.Complex.X {
		prior = data.Complex{Of: prior}
	}
	pairs := data.Simulate(op, prior, complexSigma).Draw(rand.New(rand.NewPCG(1, 2)), 80)
	require.NoError(t, arrayfile.Write("H.npy", h))
	require.NoError(t, arrayfile.Write("X.npy", arrayfile.Form{Complex: can.Complex.X}.Array(pairs.X)))
	require.NoError(t, arrayfile.Write("Y.npy", arrayfile.Form{Complex: true}.Array(pairs.Y)))
	return pairs.X
}

// snrOf also requires the file to be as complex as the truth.
func snrOf(t *testing.T, path string, truth *mat.Dense) float64 {
	t.Helper()
	x, _, err := arrayfile.ReadSignals(path, arrayfile.Expect{Length: 48, AsStored: true}, nil)
	require.NoError(t, err)
	require.Equal(t, truth.RawMatrix().Cols, x.RawMatrix().Cols)
	snr, _ := data.SNR(truth, x)
	return snr
}

func TestComplexFilesInEveryMix(t *testing.T) {
	for _, name := range []string{"matrix", "matrix without phase", "real, by matrix", "kernel"} {
		t.Run(name, func(t *testing.T) {
			inNewProject(t, "network: {kind: vamp, layers: 8}\nevaluation: {baselines: []}\n")
			truth, key, solving := putComplex(t, name), "operator.file", []string{"--matrix", "H.npy"}
			switch name {
			case "kernel":
				key, solving[0] = "operator.kernel", "--kernel"
			case "real, by matrix":
				solving = append(solving, "--real")
			}
			trained := succeed(t, "train", "tiny.yaml", "--out", "run", "--set", key+"=H.npy", "--set", "signals.file=X.npy", "--set", "signals.measurements=Y.npy")
			assert.Regexp(t, `σ = 0\.0(19|2\b|20)`, trained.stderr)
			succeed(t, "apply", "run", "--y", "Y.npy", "--out", "learned.mat")
			succeed(t, append([]string{"solve", "--y", "Y.npy", "--out", "lasso.csv"}, solving...)...)
			assert.Greater(t, snrOf(t, "lasso.csv", truth), 22.0)
			assert.Greater(t, snrOf(t, "learned.mat", truth), snrOf(t, "lasso.csv", truth)+2)
		})
	}
}

func TestRecoverComplexSignals(t *testing.T) {
	t.Chdir(t.TempDir())
	truth := putComplex(t, "matrix")
	succeed(t, "recover", "--matrix", "H.npy", "--y", "Y.npy", "--out", "x.npy")
	assert.Greater(t, snrOf(t, "x.npy", truth), 30.0)
}

func TestComplexRunsSayWhatTheyCannotDo(t *testing.T) {
	t.Chdir(t.TempDir())
	refused(t, "for real signals", "train", "spectrum", "--set", "network.kind=filters")
	refused(t, "can be complex", "train", "spectrum", "--set", "signals.kind=non-negative")
}

func TestMRIInTheCentredConvention(t *testing.T) {
	t.Chdir(t.TempDir())
	const side = 15
	truth := mat.NewDense(side, side, nil)
	truth.Apply(func(r, c int, _ float64) float64 { return float64(min(r/4%3, 1) * min(c/5%2, 1)) }, truth)
	centred := func(values []float64) []float64 {
		moved := make([]float64, len(values))
		for i, v := range values {
			moved[shiftedIndex(i, sized(side, side), true)] = v
		}
		return moved
	}
	var re, im, ones []float64
	for _, v := range fft.Spectrum(arrayfile.Unshift(truth.RawMatrix().Data, side), side, side) {
		re, im, ones = append(re, real(v)/side), append(im, imag(v)/side), append(ones, 1)
	}
	k := arrayfile.Matrix(mat.NewDense(side, side, centred(re)))
	k.Imag = centred(im)
	require.NoError(t, arrayfile.Write("K.npy", k))
	require.NoError(t, arrayfile.Write("M.npy", arrayfile.Matrix(mat.NewDense(side, side, ones))))

	args := []string{"mri", "--kspace", "K.npy", "--mask", "M.npy", "--out", "x.npy", "--norm", "ortho"}
	assert.Contains(t, succeed(t, append(args, "--shifted")...).stderr, "add --centred")
	assert.NotContains(t, succeed(t, append(args, "--centred")...).stderr, "warning")
	x, err := arrayfile.Read("x.npy", nil)
	require.NoError(t, err)
	assert.InDeltaSlice(t, truth.RawMatrix().Data, x.Data, 1e-6)
}
