package experiment

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

const defaultLength = 512

// operator builds H. It fills in c.Operator.N for a generated one.
func (r *Runner) operator(c *config.Config) (linop.Operator, error) {
	o := &c.Operator
	if o.Kind == config.OperatorFile {
		return r.readMatrix(o.File)
	}
	o.N = cmp.Or(o.N, defaultLength)
	if o.Kind == config.Convolution {
		return r.convolution(o)
	}
	m := cmp.Or(o.M, int(math.Round(o.Rate*float64(o.N))))
	if m < 1 {
		return nil, fault.Inputf("operator.rate %g leaves no measurement of a signal of length %d: raise it", o.Rate, o.N)
	}
	if err := checkMemory(c, m, o.N); err != nil {
		return nil, err
	}
	rng := stream(c.Seed, "operator")
	switch {
	case o.Kind == config.Uniform:
		return uniform(rng, m, o.N)
	case o.Condition > 0:
		return linop.Conditioned(rng, m, o.N, o.Condition), nil
	}
	return linop.Gaussian(rng, m, o.N), nil
}

func (r *Runner) readMatrix(spec string) (linop.Operator, error) {
	a, err := arrayfile.Read(spec, r.Note)
	if err != nil {
		return nil, fmt.Errorf("operator.file: %w", err)
	}
	h := a.Dense()
	if m, n := h.Dims(); min(m, n) == 1 {
		return nil, fault.Inputf("operator.file: %s is not a matrix; if it is a filter, give it as operator.kernel", a)
	}
	if isZero(h.RawMatrix().Data) {
		return nil, fault.Inputf("operator.file: %s is all zero, so it measures nothing", a)
	}
	return linop.NewDense(h)
}

func (r *Runner) convolution(o *config.Operator) (linop.Operator, error) {
	taps := o.Kernel.Taps
	switch {
	case o.Kernel.Ricker:
		taps = ricker(o.Frequency * o.Interval)
	case o.Kernel.File != "":
		var err error
		if taps, err = arrayfile.ReadVector(o.Kernel.File, r.Note); err != nil {
			return nil, fmt.Errorf("operator.kernel: %w", err)
		}
		if isZero(taps) {
			return nil, fault.Inputf("operator.kernel: %s is all zero, so it measures nothing", o.Kernel.File)
		}
	}
	op, err := linop.NewConvolution(taps, o.N, o.Mode)
	return op, fault.Input(err)
}

// ricker samples the wavelet (1 − 2u)·exp(−u), u = (πft)², whose peak frequency
// f is given in cycles per sample. It is cut where it has fallen below 1e-7.
func ricker(f float64) []float64 {
	half := int(math.Ceil(1.5 / f))
	taps := make([]float64, 2*half+1)
	for i := range taps {
		u := math.Pow(math.Pi*f*float64(i-half), 2)
		taps[i] = (1 - 2*u) * math.Exp(-u)
	}
	return taps
}

func uniform(rng *rand.Rand, m, n int) (linop.Operator, error) {
	entries := make([]float64, m*n)
	for i := range entries {
		entries[i] = rng.Float64()
	}
	return linop.NewDense(mat.NewDense(m, n, entries))
}

func isZero(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != 0 })
}
