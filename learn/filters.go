package learn

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

const (
	// filterRate is the rate of the filters in a run of up to rateSteps steps.
	filterRate, rateSteps = 0.02, 2000
	// The rates of the other parameters are multiples of it.
	splineRate = 2   // for each threshold of a coefficient's site, up to siteCap
	scaleRate  = 1.5 // log τ and log ρ
	stepRate   = 1   // log α and m
	siteCap    = 4
)

// A batch has at most this many groups of examples, and about this many samples.
// More steps beat larger ones.
const batchGroups, batchSamples = 4, 20_000

// trainFilters trains a Filters network from sliding-window DCT shrinkage.
func (t *trainer) trainFilters(ctx context.Context, s Settings, _ *Result) (*Result, error) {
	f, err := t.newFilterFit(ctx, s)
	if err != nil {
		return nil, err
	}
	if s.Size == 0 {
		if s.Size, _, err = f.chooseSize(ctx, s); err != nil {
			return nil, err
		}
	}
	t.calibration = f.calibration
	return f.train(ctx, t, s)
}

// filterFit is what all Filters networks for one problem have in common.
type filterFit struct {
	*calibration // of the samples themselves
	shape        linop.Shape
	// zeroMean says that the filters leave out the constant atom. A picture's local
	// mean is never small, but that of a sound or of spikes often is.
	zeroMean bool
	// linear is the linear estimate, if the problem is small enough to hold one.
	linear *unroll.Linear
}

func (c *calibration) newFilterFit(ctx context.Context, s Settings) (*filterFit, error) {
	if s.Optimizer == SGD || s.Symmetry == Free {
		return nil, fault.Inputf("a filters network is trained by adam, and its splines are odd; leave out the optimizer and the symmetry")
	}
	plain, err := c.inFrame(unroll.Identity, false)
	if err != nil {
		return nil, err
	}
	f := &filterFit{calibration: plain, shape: linop.ShapeOf(c.network.Operator)}
	f.zeroMean = f.shape.Rows > 1 && !peaked(f.sample.X)
	f.linear, err = f.fitLinear(ctx)
	return f, err
}

// anySize reports whether the operator lets a model take signals of other sizes.
func (c *calibration) anySize() bool { return ability.Of(c.network.Operator).Resize != nil }

func (f *filterFit) fitLinear(ctx context.Context) (*unroll.Linear, error) {
	const maxLength, maxWindow = 4096, 512
	m, n := f.network.Operator.Dims()
	if _, noisy := f.source.(recorrupted); noisy || max(m, n) > maxLength || f.anySize() && (n > maxWindow || f.shape.Rows > 1) {
		return nil, nil
	}
	examples, err := f.draw(linearStream, min(8192, 2*f.affordable(1<<20)))
	if err != nil {
		return nil, err
	}
	estimate, err := solve.FitLinear(ctx, f.network.Operator, examples.X, f.validation)
	if err != nil {
		return nil, err
	}
	offset, gain, err := estimate.Affine(ctx)
	return &unroll.Linear{Offset: offset, Gain: gain}, err
}

// window returns the shape of a filter of the given size.
func (f *filterFit) window(size int) linop.Shape {
	if f.shape.Rows == 1 {
		return linop.Shape{Rows: 1, Cols: size}
	}
	return linop.Shape{Rows: size, Cols: size}
}

// chooseSize takes an image's filters from the effort. What suits a 1-D signal
// depends on its sampling rate, so each length gets a short trial.
func (f *filterFit) chooseSize(ctx context.Context, s Settings) (int, []Candidate, error) {
	if f.shape.Rows > 1 {
		return s.budget().sizeFor(f.calibration).side, nil, nil
	}
	var tried []Candidate
	best := Candidate{ValidationSNR: math.Inf(-1)}
	for s.Size = 8; s.Size <= max(8, min(s.budget().longest, f.shape.Cols/4)); s.Size *= 2 {
		result, err := f.trial(ctx, s)
		if err != nil {
			return 0, nil, err
		}
		tried = append(tried, result.candidate(true))
		if result.ValidationSNR <= best.ValidationSNR {
			break
		}
		best = tried[len(tried)-1]
	}
	return best.Size, tried, nil
}

// withDefaults fills in all but the batch and the steps.
func (f *filterFit) withDefaults(s Settings) Settings {
	s.Kind, s.Effort, s.Symmetry, s.Scaling = unroll.Filters, cmp.Or(s.Effort, Normal), Odd, false
	s.Layers = cmp.Or(s.Layers, s.budget().sizeFor(f.calibration).layers)
	s.Precision, s.Spacing = cmp.Or(s.Precision, unroll.Float32), cmp.Or(s.Spacing, Geometric)
	s.Knots, s.Optimizer, s.Loss = cmp.Or(s.Knots, filterKnots.Count), Adam, cmp.Or(s.Loss, backprop.Log)
	return s
}

// trial trains for a few steps.
func (f *filterFit) trial(ctx context.Context, s Settings) (*Result, error) {
	s.Steps = min(cmp.Or(s.Steps, maxSteps), s.budget().trialSteps)
	return f.train(ctx, f.briefly(), s)
}

func (f *filterFit) train(ctx context.Context, t *trainer, s Settings) (*Result, error) {
	s = f.withDefaults(s)
	start, err := f.start(ctx, s)
	if err != nil {
		return nil, err
	}
	w, err := backprop.New(start, s.Loss)
	if err != nil {
		return nil, err
	}
	bank := start.Layers[0].Bank
	s.Batch = cmp.Or(s.Batch, w.Group()*max(2, min(batchGroups, batchSamples/(w.Group()*f.shape.Len()))))
	s.Steps = cmp.Or(s.Steps, s.budget().steps(f.calibration, float64(s.Batch)*f.cost(s.Layers, len(bank.Splines), bank.Size)))
	// A long run drifts further, so it needs and can afford smaller steps.
	s.Rate = cmp.Or(s.Rate, filterRate*min(1, math.Sqrt(rateSteps/float64(s.Steps))))
	knots := bank.Splines[0].Knots()
	result, err := t.descend(ctx, s, start, plan{workspace: w, project: s.projectOdd(knots), rates: f.rates(w, bank), warmUp: 20})
	if err == nil && f.linear != nil {
		err = f.keepLinearIfBetter(ctx, result)
	}
	if err == nil && f.shape.Rows == 1 && !t.brief {
		err = f.recordMisfit(ctx, result)
	}
	return result, err
}

// recordMisfit notes in the model how far it misses the validation measurements.
func (f *filterFit) recordMisfit(ctx context.Context, result *Result) error {
	const mostSignals = 0.95
	raw, err := result.Model.Recover(ctx, f.validation.Y, unroll.Handling{NoRescue: true})
	if err != nil {
		return err
	}
	n := result.Model.Network()
	residual := blockop.Apply(n.Operator, raw.X)
	residual.Sub(f.validation.Y, residual)
	count, m := residual.Dims()
	misfits := make([]float64, count)
	for i := range misfits {
		misfits[i] = floats.Norm(residual.RawRowView(i), 2) / math.Sqrt(float64(m))
	}
	slices.Sort(misfits)
	n.Misfit = stat.Quantile(mostSignals, stat.Empirical, misfits, nil)
	model, err := unroll.New(n)
	if err == nil {
		result.Model = model
	}
	return err
}

// rates returns each parameter's rate relative to that of the filters.
func (f *filterFit) rates(w *backprop.Workspace, bank *unroll.Bank) []float64 {
	knots := bank.Splines[0].Knots()
	sites, taps := knots.Sites()[knots.Count+2:], bank.Size.Len()
	rates := make([]float64, len(w.Parameters()))
	for _, l := range w.Layers(rates) {
		// Near zero a step changes the share of a response that is kept.
		for i := range l.Coefficients {
			l.Coefficients[i] = splineRate * min(sites[i%len(sites)], siteCap)
		}
		floats.AddConst(1, l.Filters)
		// Filters that leave out the constant atom stay blind to an offset.
		for i := 0; f.zeroMean && i < len(l.Filters); i += taps {
			l.Filters[i] = 0
		}
		floats.AddConst(scaleRate, l.LogThreshold)
		l.LogRho[0], l.LogStep[0], l.Momentum[0] = scaleRate, stepRate, stepRate
	}
	return rates
}

// projectOdd returns the projection for a bank's splines. Beyond the knots each
// removes a constant amount, so that signals louder than in training are safe.
func (s Settings) projectOdd(k bspline.Knots) func(backprop.Layer) {
	sites, set := k.Sites()[k.Count+2:], s.constraint()
	tail := max(0, len(sites)-3)
	middle := stat.Mean(sites[tail:], nil)
	return func(l backprop.Layer) {
		for c := range slices.Chunk(l.Coefficients, len(sites)) {
			removed := middle - stat.Mean(c[tail:], nil)
			for i := tail; i < len(c); i++ {
				c[i] = sites[i] - removed
			}
			if s.Monotone || s.Slope != nil {
				whole := cubic.Odd(c)
				set.Project(k, whole)
				copy(c, whole[len(c)+1:])
			}
		}
	}
}

// keepLinearIfBetter replaces a result by the linear estimate, in a network whose
// one layer does nothing. For Gaussian signals nothing is better than that. A
// model that could take any size is given up only for a clear gain.
func (f *filterFit) keepLinearIfBetter(ctx context.Context, result *Result) error {
	const negligible, clearGain = 1e-9, 0.25
	n := result.Model.Network()
	margin := 0.0
	if n.Linear == nil {
		margin = clearGain
	}
	n.Linear, n.Layers = f.linear, n.Layers[:1]
	n.Layers[0].Step = negligible
	n.Layers[0].Bank.Filters.Zero()
	model, err := unroll.New(n)
	if err != nil {
		return err
	}
	snr, err := model.SNRByLayer(ctx, f.validation)
	if err == nil && snr[0] > result.ValidationSNR+margin {
		result.Model, result.ValidationSNR = model, snr[0]
	}
	return err
}
