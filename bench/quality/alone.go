package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// sparseProblem is learned from some measurement vectors, with σ not given.
type sparseProblem struct {
	title    string
	operator func(*rand.Rand) (linop.Operator, error)
	signals  data.Sampler
	snr      float64 // of the measurements
	vectors  int
	rivals   []rival
}

var (
	fifth       = data.BernoulliGaussian{Sparsity: 0.2}
	sparseTable = []sparseProblem{
		{"M/N 0.7", gaussian(358), fifth, 30, 256, []rival{gamp}},
		{"M/N 0.5", gaussian(256), fifth, 30, 256, []rival{gamp}},
		{"M/N 0.7, 16 vectors", gaussian(358), fifth, 30, 16, []rival{gamp}},
		{"M/N 0.7, each vector by itself", gaussian(358), fifth, 30, 1, []rival{bestLASSO}},
		{"Laplace amplitudes", gaussian(358), data.BernoulliLaplace{Sparsity: 0.2}, 30, 256, []rival{onTruth(unroll.VAMP)}},
		{"Condition 100", conditioned, data.BernoulliGaussian{Sparsity: 0.15}, 40, 256, []rival{onTruth(unroll.VAMP)}},
		{"Loudness spread tenfold", gaussian(358), spread{fifth}, 30, 256, []rival{onTruth(unroll.VAMP)}},
		{"128 rows of a DCT", cosineRows, data.BernoulliGaussian{Sparsity: 0.15}, 30, 256, []rival{onTruth(unroll.VAMP)}},
		{"Box filter", filter([]float64{0.25, 0.25, 0.25, 0.25}), data.BernoulliGaussian{Sparsity: 0.05}, 20, 256, []rival{onTruth(""), solved("garrote"), solved("l1")}},
		{"Ricker wavelet", filter(fill(27, ricker)), data.BernoulliGaussian{Sparsity: 0.1}, 20, 256, []rival{solved("garrote"), solved("l1")}},
	}
)

func gaussian(m int) func(*rand.Rand) (linop.Operator, error) {
	return func(rng *rand.Rand) (linop.Operator, error) { return linop.Gaussian(rng, m, 512), nil }
}

func conditioned(rng *rand.Rand) (linop.Operator, error) {
	return linop.Conditioned(rng, 154, 256, 100), nil
}

func cosineRows(rng *rand.Rand) (linop.Operator, error) {
	atoms, h := linop.Materialize(linop.NewDCT(256)), mat.NewDense(128, 256, nil)
	for i, k := range rng.Perm(256)[:128] {
		h.SetRow(i, mat.Col(nil, k, atoms))
	}
	return linop.NewDense(h)
}

func filter(taps []float64) func(*rand.Rand) (linop.Operator, error) {
	return func(*rand.Rand) (linop.Operator, error) { return linop.NewConvolution(taps, 300, linop.Full) }
}

// ricker is the wavelet of a config's default: 30 Hz, every 4 ms.
func ricker(i int) float64 {
	u := math.Pow(math.Pi*0.12*float64(i-13), 2)
	return (1 - 2*u) * math.Exp(-u)
}

// spread gives each signal a loudness from 1 to 10.
type spread struct{ data.Sampler }

func (s spread) Sample(rng *rand.Rand, dst []float64) {
	s.Sampler.Sample(rng, dst)
	floats.Scale(math.Pow(10, rng.Float64()), dst)
}

// A trial is one seed of a problem.
type trial struct {
	sparseProblem
	seed  uint64
	op    linop.Operator
	sigma float64
	test  data.Pairs
}

// measurementsAlone prints the SNR on fresh signals, and the lead over each rival, for three seeds.
func measurementsAlone(ctx context.Context, b *bench, _ row) error {
	for _, p := range sparseTable {
		var snrs, sigmas []string
		leads := make([][]string, len(p.rivals))
		for seed := range uint64(3) {
			t, snr, sigma, err := b.learnAlone(ctx, p, seed+1)
			if err != nil {
				return fmt.Errorf("%s: %w", p.title, err)
			}
			snrs, sigmas = append(snrs, fmt.Sprintf("%.2f", snr)), append(sigmas, fmt.Sprintf("%+.1f%%", 100*(sigma/t.sigma-1)))
			for i, r := range p.rivals {
				other, err := r.snr(ctx, t)
				if err != nil {
					return fmt.Errorf("%s: %s: %w", p.title, r.name, err)
				}
				leads[i] = append(leads[i], fmt.Sprintf("%+.2f", snr-other))
			}
		}
		line := fmt.Sprintf("%-31s SNR %s", p.title, strings.Join(snrs, " "))
		for i, r := range p.rivals {
			line += fmt.Sprintf("; vs %s %s", r.name, strings.Join(leads[i], " "))
		}
		if p.vectors > 1 {
			line += "; σ " + strings.Join(sigmas, " ")
		}
		fmt.Fprintln(b.w, line)
	}
	return nil
}

// learnAlone returns a trial, the mean SNR on its test signals, and the σ that was found.
func (b *bench) learnAlone(ctx context.Context, p sparseProblem, seed uint64) (t trial, snr, sigma float64, err error) {
	const testSignals, loneSignals = 256, 6
	rng := rand.New(rand.NewPCG(seed, 14))
	t = trial{sparseProblem: p, seed: seed}
	if t.op, err = p.operator(rng); err != nil {
		return t, 0, 0, err
	}
	t.sigma = data.NoiseLevel(t.op, data.Simulate(t.op, p.signals, 0).Draw(rng, 1024).X, p.snr)
	source := data.Simulate(t.op, p.signals, t.sigma)
	key, file, err := b.saveOperator(t.op)
	if err != nil {
		return t, 0, 0, err
	}
	if p.vectors == 1 {
		t.test = source.Draw(rng, loneSignals)
		snr, err = b.recoverEach(ctx, file, t.test)
		return t, snr, 0, err
	}
	t.test = source.Draw(rng, testSignals)
	y, err := b.save("Y.npy", source.Draw(rng, p.vectors).Y)
	if err != nil {
		return t, 0, 0, err
	}
	doc, err := b.document(aloneRow, key+"="+file, "signals.measurements="+y, "signals.layout=rows", fmt.Sprint("seed=", seed))
	if err != nil {
		return t, 0, 0, err
	}
	model, _, err := b.runner().Learn(ctx, doc, "")
	if err != nil {
		return t, 0, 0, err
	}
	snr, err = t.score(model.Apply(ctx, t.test.Y))
	return t, snr, model.Network().Sigma, err
}
