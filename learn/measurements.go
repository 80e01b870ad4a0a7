package learn

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/risk"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// fromCorrectedMeasurements is Train without true signals. Those would show which
// corrections pay, so it makes only the ones that were asked for or are safe.
func fromCorrectedMeasurements(ctx context.Context, p Problem, s Settings) (*Result, error) {
	if err := p.validateMeasurements(); err != nil {
		return nil, err
	}
	terms, err := p.baselineTerms()
	if err != nil {
		return nil, err
	}
	w := &whitening{operator: p.Operator, correction: noise.Correction{Baseline: terms}}
	if corrector := w.correction.For(p.Operator, nil); terms > 0 {
		p.Operator, p.Measurements, p.Offset = corrector.Operator(), corrector.Measurements(p.Measurements), NoOffset
	}
	if !s.NoEqualizing && !s.traits().Bank && p.Basis != unroll.DCT && isMatrix(p.Operator) {
		if w.lengths, _ = blockop.Lengths(p.Operator); w.lengths != nil {
			p.Operator, p.Basis, s.NoEqualizing = blockop.DivideColumns(p.Operator, w.lengths), unroll.Identity, true
			w.notes = []string{equalizing(w.lengths)}
		}
	}
	result, err := fromMeasurements(ctx, p, s)
	if w.lengths != nil && result != nil {
		result.Settings.NoEqualizing = false
	}
	return result, cmp.Or(err, w.restore(result))
}

func fromMeasurements(ctx context.Context, p Problem, s Settings) (*Result, error) {
	result, err := withoutTruth(ctx, p, s)
	if err == nil || ctx.Err() == nil {
		return result, err
	}
	result = cmp.Or(result, &Result{})
	// Only a descent has a state to keep. All before it is quickly done again.
	if result.Settings = s; result.Checkpoint == nil {
		if result.Checkpoint = s.Resume; len(s.Resume) == 0 {
			result.Checkpoint, _ = (*checkpoint)(nil).encode() // which cannot fail
		}
	}
	return result, ctx.Err()
}

// withoutTruth trains in one of three ways. A denoiser
// learns from recorrupted measurements, VAMP behind a matrix by Stein's estimate,
// and any other network from an imitation of the signals.
func withoutTruth(ctx context.Context, p Problem, s Settings) (*Result, error) {
	can := ability.Of(p.Operator)
	switch err := s.checkComplex(p.Operator); {
	case err != nil:
		return nil, err
	case can.Copies() && !can.Complex.X && (s.traits().Bank || s.Kind == "" && p.Basis != unroll.DCT && !p.spiky()):
		return trainDenoiser(ctx, p, s)
	case s.traits().Bank:
		return nil, fault.Inputf("without true signals a filters network can learn only to denoise; give examples, or leave out the kind")
	case can.Masks() && p.Basis != unroll.DCT:
		return nil, fault.Inputf("measurements alone say nothing of the samples that a mask leaves out; give examples of whole signals")
	}
	m, err := imitate(ctx, p, s)
	if err != nil {
		return nil, err
	}
	if !isComplex(p.Operator) { // many draws from few values would lean to one sign by chance
		s.Symmetry = cmp.Or(s.Symmetry, symmetry(m.coefficients.RawMatrix().Data))
	}
	s.NoScaling = true // the imitation's coefficients are all alike
	// Stein's estimate is biased behind a filter, where the noise in r is not Gaussian.
	if ability.RealPart(p.Operator).Filter != nil || !s.traits().Decomposes && (s.Kind != "" || tooLargeForVAMP(p.Operator)) {
		return m.train(ctx, s)
	}
	vamp, err := trainStein(ctx, p, m.problem, s)
	if err != nil || s.Kind != "" {
		return vamp, err
	}
	return challenge(ctx, vamp, m, s)
}

func (p Problem) validateMeasurements() error {
	if p.Training != nil || p.Validation != (data.Pairs{}) || p.SigmaRange != [2]float64{} {
		return fault.Inputf("measurements take the place of training and validation examples, and have one level of noise")
	}
	p.Training = recorrupted{}
	if err := p.validate(); err != nil {
		return err
	}
	count, length := p.Measurements.Dims()
	if m, _ := p.Operator.Dims(); length != m {
		return fault.Inputf("the measurements are %d×%d, but the operator gives rows of length %d", count, length, m)
	}
	for i := range count {
		if j := numeric.FirstNonFinite(p.Measurements.RawRowView(i)); j >= 0 {
			return fault.Inputf("element %d of measurement %d is %g", j+1, i+1, p.Measurements.At(i, j))
		}
	}
	if numeric.RMS(p.Measurements) == 0 {
		return fault.Inputf("the measurements are all zero")
	}
	return nil
}

// spiky reports whether noisy 1-D signals are independent spikes, which have
// nothing for filters to learn.
func (p Problem) spiky() bool {
	const chance = 0.1 // the correlation of neighbours
	y := numeric.Head(p.Measurements, 256)
	var products, squares float64
	for i := range y.RawMatrix().Rows {
		row := y.RawRowView(i)
		products, squares = products+floats.Dot(row[1:], row[:len(row)-1]), squares+floats.Dot(row, row)
	}
	sample := calibration{sample: data.Pairs{X: y}}
	return linop.ShapeOf(p.Operator).Rows == 1 && math.Abs(products) < chance*squares && !sample.structured()
}

// someMeasurements picks up to count rows that are not all zero.
func (p Problem) someMeasurements(seed uint64, count int) *mat.Dense {
	rows, m := p.Measurements.Dims()
	var picked []float64
	for _, i := range rand.New(rand.NewPCG(seed, vampStream)).Perm(rows) {
		if row := p.Measurements.RawRowView(i); len(picked) < count*m && floats.Norm(row, 1) > 0 {
			picked = append(picked, row...)
		}
	}
	return mat.NewDense(len(picked)/m, m, picked)
}

// trainStein takes only its units, knots and first σ from the imitation.
func trainStein(ctx context.Context, p, imitated Problem, s Settings) (*Result, error) {
	c, err := calibrate(imitated, s)
	if err != nil {
		return nil, err
	}
	c.measurements, c.findSigma = p.someMeasurements(s.Seed, c.affordable(vampSignals)), p.Sigma == 0
	s.Knots = cmp.Or(s.Knots, steinKnots)
	return (&trainer{calibration: c}).train(ctx, unroll.VAMP, s, nil)
}

// challenge keeps a VAMP network that predicts unseen measurements as well as the
// garrote does. If it does not, the matrix is far from random, and a FISTA network
// is trained on the imitation too.
func challenge(ctx context.Context, vamp *Result, m *imitation, s Settings) (*Result, error) {
	const depth = 60 // such a matrix needs more than the default
	var err error
	predict := func(method risk.Method) float64 {
		fit, _, failure := risk.Measure(ctx, m.problem.Operator, m.y, vamp.Model.Network().Sigma, method)
		err = cmp.Or(err, failure)
		return math.Sqrt(fit.Prediction())
	}
	own, classical := predict(layersOf(vamp.Model)), predict(m.solve)
	chance := 1 + 1/math.Sqrt(float64(len(m.y.RawMatrix().Data)))
	if err != nil || !(own > chance*classical) {
		return vamp, err
	}
	s.Kind, s.Layers = unroll.FISTA, cmp.Or(s.Layers, depth)
	fista, err := Train(ctx, m.problem, s)
	if err != nil {
		return fista, err
	}
	other := predict(layersOf(fista.Model))
	best, loser := vamp, fista
	if other < own {
		best, loser, own, other = fista, vamp, other, own
	}
	best.Candidates = []Candidate{vamp.candidate(false), fista.candidate(false)}
	best.Reason = fmt.Sprintf("%s predicts unseen measurements with an estimated error of %.3g, against %.3g for %s",
		best.Settings.Kind, own, other, loser.Settings.Kind)
	return best, err
}

// layersOf leaves out the rescue, since an estimate of the risk needs a continuous method.
func layersOf(model *unroll.Model) risk.Method {
	return func(ctx context.Context, y mat.Matrix) (*mat.Dense, error) {
		r, err := model.Recover(ctx, y, unroll.Handling{NoRescue: true})
		return r.X, err
	}
}
