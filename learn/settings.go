package learn

import (
	"cmp"
	"math"
	"slices"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/bspline"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// Optimizer names the rule that turns gradients into steps.
type Optimizer string

const (
	// Adam scales each parameter's step by the size of its recent gradients, and
	// lowers the rate along a cosine.
	Adam Optimizer = "adam"
	// SGD is projected online gradient descent on the spline's coefficients
	// alone: Algorithm 2 of Kamilov and Mansour.
	SGD Optimizer = "sgd"
)

// Spacing names a way to place the knots.
type Spacing string

// The spacings. Geometric knots are dense near zero and sparse far out.
const (
	Geometric Spacing = "geometric"
	Uniform   Spacing = "uniform"
)

// Symmetry says whether the shrinkage must be odd.
type Symmetry string

// The symmetries. Free suits signals whose signs are not equally likely.
const (
	Odd  Symmetry = "odd"
	Free Symmetry = "free"
)

// Limits on the settings, far above real use.
const (
	maxSteps = 100_000_000
	maxBatch = 100_000
)

// Settings adjusts training. The zero value of each field leaves the choice to
// Train, and the zero Settings work.
type Settings struct {
	// Kind is the network to train. If it is empty, Train tries those that suit
	// the operator and keeps the best on the validation examples.
	Kind unroll.Kind
	// Layers is the depth: by default 200 for ISTA, and 30 otherwise. FISTA goes
	// deeper by default where an ill-conditioned operator needs it, and VAMP
	// comes out shallower if its last layers only do harm.
	Layers int
	// Size is the side of a Filters network's filters, or their length for 1-D
	// signals.
	Size int
	// Effort decides the depth, size and steps of a Filters network, where those
	// are not given. It is Normal by default.
	Effort Effort
	// Precision is Float32 by default, or Float64 if the noise is over 100 dB
	// below the measurements, where rounding would limit the result.
	Precision unroll.Precision
	// Seed decides which examples are drawn.
	Seed uint64

	// Optimizer, Loss, Steps, Batch and Rate steer gradient descent, which VAMP
	// does not need. By default the optimizer is Adam, and the loss is Log for
	// Adam and Squared for SGD.
	Optimizer    Optimizer
	Loss         backprop.Loss
	Steps, Batch int
	// Rate is the length of a typical step, in units of the threshold: for Adam
	// in each coefficient, for SGD in all together.
	Rate float64

	// Spacing is Geometric by default. Knots counts those on each side of zero.
	Spacing Spacing
	Knots   int
	// Symmetry is Odd by default, unless the training signals lean to one sign.
	Symmetry Symmetry
	// Monotone keeps φ′ ≥ 0, so that the shrinkage stands for a penalty.
	Monotone bool
	// Slope bounds φ′. By default that of ISTA and FISTA is at least −½.
	Slope *bspline.Bounds
	// Scaling divides each coefficient by its RMS in the training signals. When
	// Train chooses the kind it tries that too, unless NoScaling forbids it.
	Scaling, NoScaling bool
	// NoEqualizing keeps columns of unequal length as they are. Otherwise a network
	// evens them out, or leaves out the Scaling that made them so, where that does
	// better on the validation examples.
	NoEqualizing bool
	// Start is the shrinkage that ISTA and FISTA start from, with its threshold
	// at 1. By default it is soft thresholding.
	Start func(z float64) float64

	// Progress, if not nil, is called after every step.
	Progress func(Progress)
	// Checkpoint, if not nil, is given a state for Resume after every
	// validation of a gradient descent. An error from it ends the training.
	Checkpoint func(state []byte) error
	// Resume continues from a checkpoint of the same problem and settings, and
	// ends in the same model as an unbroken run.
	Resume []byte
}

// Progress reports how far one stage of training one network has come.
type Progress struct {
	Kind        unroll.Kind
	Stage       string // such as "training", "fitting", or "trying" for a short trial
	Step, Steps int
	BestSNR     float64 // on the validation examples, so far
}

func (s Settings) report(stage string, step, steps int, best float64) {
	if s.Progress != nil {
		s.Progress(Progress{s.Kind, stage, step, steps, best})
	}
}

func (s Settings) validate() error {
	if _, err := engine.TraitsOf(s.Kind); s.Kind != "" && err != nil {
		return err
	}
	if err := cmp.Or(
		oneOf("effort", s.Effort, Quick, Normal, Thorough), atMost("size", s.Size, kernel.MaxWindowLength),
		oneOf("precision", s.Precision, unroll.Float32, unroll.Float64),
		oneOf("optimizer", s.Optimizer, Adam, SGD),
		oneOf("loss", s.Loss, backprop.Log, backprop.Squared),
		oneOf("spacing", s.Spacing, Geometric, Uniform),
		oneOf("symmetry", s.Symmetry, Odd, Free),
		atMost("layers", s.Layers, engine.MaxLayers), atMost("knots", s.Knots, cubic.MaxCount),
		atMost("steps", s.Steps, maxSteps), atMost("batch", s.Batch, maxBatch),
	); err != nil {
		return err
	}
	if !s.traits().Tied {
		if err := engine.CheckKnots(cmp.Or(s.Layers, maxChosenDepth), s.Knots); err != nil {
			return err
		}
	}
	if !(s.Rate >= 0) || math.IsInf(s.Rate, 1) {
		return fault.Inputf("the rate is %g; it must be positive, or zero for the default", s.Rate)
	}
	if b := s.constraint().Slope; !(b.Min <= b.Max && b.Min < math.Inf(1) && b.Max > math.Inf(-1)) {
		return fault.Inputf("no slope lies between %g and %g", b.Min, b.Max)
	}
	return nil
}

func oneOf[S ~string](name string, value S, allowed ...S) error {
	if value == "" || slices.Contains(allowed, value) {
		return nil
	}
	return fault.Inputf("unknown %s %q; use one of %v", name, value, allowed)
}

func atMost(name string, value, limit int) error {
	if value < 0 || value > limit {
		return fault.Inputf("%s is %d; it must be from 1 to %d, or zero for the default", name, value, limit)
	}
	return nil
}

func (s Settings) constraint() bspline.Constraint {
	slope := bspline.Bounds{Min: recipeOf(s.Kind).minSlope, Max: math.Inf(1)}
	if s.Slope != nil {
		slope = *s.Slope
	}
	if s.Monotone {
		slope.Min = max(slope.Min, 0)
	}
	return bspline.Constraint{Odd: s.Symmetry == Odd, Slope: &slope}
}

// withDefaults fills in the choices that all kinds have, but for the number of
// uniform knots, which depends on the initial threshold.
func (s Settings) withDefaults(c *calibration) Settings {
	d := recipeOf(s.Kind).defaults
	s.Layers = cmp.Or(s.Layers, d.Layers)
	s.Precision, s.Symmetry = cmp.Or(s.Precision, c.precision()), cmp.Or(s.Symmetry, c.symmetry)
	if s.Spacing = cmp.Or(s.Spacing, Geometric); s.Spacing == Geometric {
		s.Knots = cmp.Or(s.Knots, min(d.Knots, s.knotBudget()))
	}
	return s
}

// withDescentDefaults fills in what steers a gradient descent, from d.
func (s Settings) withDescentDefaults(d Settings) Settings {
	s.Optimizer, s.Loss = cmp.Or(s.Optimizer, Adam), cmp.Or(s.Loss, d.Loss, backprop.Log)
	s.Steps, s.Batch, s.Rate = cmp.Or(s.Steps, d.Steps), cmp.Or(s.Batch, d.Batch), cmp.Or(s.Rate, d.Rate)
	return s
}

func isMatrix(op linop.Operator) bool {
	return ability.Of(op).Entries != nil
}
