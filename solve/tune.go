package solve

import (
	"context"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
)

const (
	// tunedIterations bounds the work on the signals that a penalty cannot recover.
	tunedIterations = 1000
	// searchTolerance changes an SNR by far less than the grid of λ does.
	searchTolerance = 1e-2
	// The precision of an SNR depends on the number of coefficients it averages
	// over. scoutValues of them find the best λ to within a factor of four, and
	// more than tuningValues change nothing.
	scoutValues, tuningValues = 1 << 14, 1 << 17
	// leastLevel, as a share of ‖Hᵀy‖∞, is where a search without noise ends.
	// Below √ε, rounding decides whether the optimality conditions hold.
	leastLevel = 0x1p-26
	// clearGain, in dB, is worth an objective other than the one asked for.
	clearGain = 0.1
)

// Tuned is a penalty whose λ was chosen on examples. Only [Tune] makes one.
type Tuned struct {
	Lambda  float64
	Penalty shrink.Penalty
	// SNR is the mean on the pairs that were used, in dB.
	SNR float64
	// Solver is the one that Apply uses.
	Solver Solver
	// Normalized is set where the columns of H have unequal lengths, and dividing them
	// by those was clearly better. Apply and SNR are then its own, while Lambda and
	// Penalty remain the best without. Set it to nil to apply these.
	Normalized *Tuned

	system *system
	scales *[]float64 // behind a pointer, so that a Tuned stays comparable
}

// Scales returns the [Problem.Scales] that go with Penalty. Only a Normalized has any.
func (t *Tuned) Scales() []float64 {
	if t.scales == nil {
		return nil
	}
	return *t.scales
}

// Apply minimizes the tuned objective for each row of y, to the default tolerance
// or for 1000 iterations.
func (t *Tuned) Apply(ctx context.Context, y mat.Matrix) (*Estimate, error) {
	if t.Normalized != nil {
		return t.Normalized.Apply(ctx, y)
	}
	if err := checkRows("measurements", y, t.system.m); err != nil {
		return nil, err
	}
	result, err := t.system.minimize(ctx, Problem{Y: y, Penalty: t.Penalty}, Settings{MaxIterations: tunedIterations})
	if err != nil {
		return nil, err
	}
	Problem{Scales: t.Scales()}.unscale(result.X)
	return &result.Estimate, nil
}

// Tune finds the λ at which a family of penalties gives the best mean SNR on the
// validation pairs, to within about 10%. The search starts where the estimates
// are all zero and works down, so it needs no scale and no noise level. Of a large
// set it uses the first pairs only, enough for about 130,000 coefficients.
func Tune(ctx context.Context, op linop.Operator, validation data.Pairs, family func(lambda float64) (shrink.Penalty, error)) (*Tuned, error) {
	s, err := newSystemFor(op, validation)
	if err != nil {
		return nil, err
	}
	if family == nil {
		return nil, fault.Inputf("there is no family of penalties to tune")
	}
	validation = sample(validation, tuningValues, 4)
	plain, err := tuner{ctx: ctx, system: s, family: family, pairs: validation}.tune()
	if err != nil {
		return nil, err
	}
	safe, bold := blockop.Lengths(op)
	for _, scales := range [][]float64{safe, bold} {
		if scales == nil {
			continue
		}
		scaled, err := tuner{ctx, systemOf(blockop.DivideColumns(op, scales)), family, validation, scales}.tune()
		if err != nil {
			return nil, err
		}
		if scaled.SNR > plain.SNR+clearGain {
			plain.Normalized, plain.SNR = scaled, scaled.SNR
		}
	}
	return plain, nil
}

func (t tuner) tune() (*Tuned, error) {
	few := t
	few.pairs = sample(t.pairs, scoutValues, 1)
	scout, err := few.descend(peak(blockop.Adjoint(t.system.op, t.pairs.Y).RawMatrix().Data))
	if err != nil {
		return nil, err
	}
	best, err := searchBest(scout.best, scout.least, 2, 2, t.try)
	if err != nil {
		return nil, err
	}
	return &best.Tuned, nil
}

// sample returns as many of the first pairs as hold the given number of
// coefficients, but no fewer than least.
func sample(p data.Pairs, values, least int) data.Pairs {
	_, n := p.X.Dims()
	count := max(values/n, least)
	return data.Pairs{X: numeric.Head(p.X, count), Y: numeric.Head(p.Y, count)}
}

type tuner struct {
	ctx    context.Context
	system *system
	family func(lambda float64) (shrink.Penalty, error)
	pairs  data.Pairs
	scales []float64 // that the system's columns were divided by
}

type candidate struct {
	Tuned
	x *mat.Dense
}

func (t candidate) score() float64 { return t.SNR }

// try starts LASSO from a neighbour's solution. Other penalties start as Apply
// starts them, since their result depends on it.
func (t tuner) try(lambda float64, neighbour candidate) (candidate, error) {
	penalty, err := t.family(lambda)
	if err != nil {
		return candidate{}, err
	}
	settings := Settings{Tolerance: searchTolerance, MaxIterations: tunedIterations}
	if shrink.IsL1(penalty) {
		settings.start = neighbour.x
	}
	result, err := t.system.minimize(t.ctx, Problem{Y: t.pairs.Y, Penalty: penalty}, settings)
	if err != nil {
		return candidate{}, err
	}
	x := mat.DenseCopyOf(result.X)
	Problem{Scales: t.scales}.unscale(x)
	snr, _ := data.SNR(t.pairs.X, x)
	return candidate{Tuned{Lambda: lambda, Penalty: penalty, SNR: snr, Solver: result.Solver, scales: &t.scales, system: t.system}, result.X}, nil
}

// lambdaAt returns a λ whose penalty lets coefficients in at about the given
// entry of Hᵀ(y − Hx). The two are equal for LASSO, but far apart for a penalty
// such as hard when the columns of H are far from unit length.
func (t tuner) lambdaAt(level float64) (float64, error) {
	const rounds = 40
	lambda := level
	for range rounds {
		penalty, err := t.family(lambda)
		if err != nil {
			return 0, err
		}
		ratio := level / t.system.level(penalty)
		if ratio > 0.9 && ratio < 1.1 {
			return lambda, nil
		}
		lambda *= math.Sqrt(ratio)
	}
	return 0, fault.Inputf("λ cannot be tuned, because the penalty's other parameters fix its threshold; leave them out")
}

type span struct{ best, least float64 }

// descend lowers λ by factors of four from top = ‖Hᵀy‖∞ until the SNR has stopped
// rising. It returns the best λ, and the least that may be tried.
func (t tuner) descend(top float64) (span, error) {
	top = positiveOr(top, 1)
	least, err := t.lambdaAt(leastLevel * top)
	if err != nil {
		return span{}, err
	}
	lambda, err := t.lambdaAt(top / 4)
	if err != nil {
		return span{}, err
	}
	var last candidate
	found, best := span{lambda, least}, math.Inf(-1)
	for misses := 0; misses < 2 && lambda >= least; lambda /= 4 {
		if last, err = t.try(lambda, last); err != nil {
			return span{}, err
		}
		switch {
		case last.SNR > best+negligibleGain:
			found.best, best, misses = lambda, last.SNR, 0
		case last.SNR < best-1: // no accident of a few signals
			misses += 2
		case peak(last.x.RawMatrix().Data) > 0:
			misses++
		}
	}
	return found, nil
}
