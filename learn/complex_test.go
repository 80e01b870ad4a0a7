package learn_test

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// complexFigures returns the SNR of each way to learn, and of VAMP with the true
// prior, on the same signals of length n at 30 dB.
func complexFigures(tb testing.TB, problem string, n, trials int, fista learn.Settings) map[string]float64 {
	rng := rand.New(rand.NewPCG(1, 0))
	keep, density := make([]bool, n), 0.1
	for _, i := range rng.Perm(n)[:(4*n+5)/10] {
		keep[i] = true
	}
	op, err := linop.NewComplexFourier(keep, false)
	if problem == "gaussian" {
		density = 0.2
		op, err = linop.NewComplex(linop.Gaussian(rng, n/2, n), linop.Gaussian(rng, n/2, n))
	}
	require.NoError(tb, err)
	prior := data.Complex{Of: data.BernoulliGaussian{Sparsity: density}}
	sigma := data.NoiseLevel(op, data.Simulate(op, prior, 0).Draw(rng, 1000).X, 30)
	source := data.Simulate(op, prior, sigma)
	test, y := source.Draw(rng, trials), source.Draw(rng, trials).Y

	snr := func(x *mat.Dense) float64 {
		mean, _ := data.SNR(test.X, x)
		return mean
	}
	trained := func(p learn.Problem, s learn.Settings) float64 {
		p.Operator, s.Seed = op, 1
		result, err := learn.Train(tb.Context(), p, s)
		require.NoError(tb, err)
		x, err := result.Model.Apply(tb.Context(), test.Y)
		require.NoError(tb, err)
		return snr(x)
	}
	bayes, err := solve.VAMP(tb.Context(), op, test.Y, prior, sigma)
	require.NoError(tb, err)
	vamp := learn.Settings{Kind: unroll.VAMP, Layers: 20}
	figures := map[string]float64{
		"true-prior":    snr(bayes.X),
		"vamp":          trained(learn.Problem{Sigma: sigma, Training: source}, vamp),
		"alone":         trained(learn.Problem{Sigma: sigma, Measurements: y}, vamp),
		"sigma-unknown": trained(learn.Problem{Measurements: y}, vamp),
	}
	if fista.Kind != "" {
		figures["fista"] = trained(learn.Problem{Sigma: sigma, Training: source}, fista)
	}
	return figures
}

func TestComplexVAMPLearnsTheTruePriorWithOrWithoutSignals(t *testing.T) {
	figures := complexFigures(t, "dft", 128, 64, learn.Settings{})
	assert.InDelta(t, figures["true-prior"], figures["vamp"], 0.15)
	// Signals as short as these lose more to Stein's estimate than those of the benchmark.
	assert.InDelta(t, figures["true-prior"], figures["alone"], 0.6)
	assert.InDelta(t, figures["alone"], figures["sigma-unknown"], 0.15)
}

// BenchmarkComplexQuality gives the figures of docs/results.md.
func BenchmarkComplexQuality(b *testing.B) {
	for _, problem := range []string{"dft", "gaussian"} {
		b.Run(problem, func(b *testing.B) {
			for name, snr := range complexFigures(b, problem, 512, 500, learn.Settings{Kind: unroll.FISTA, Layers: 30}) {
				b.ReportMetric(snr, name+"-dB")
			}
		})
	}
}
