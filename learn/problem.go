package learn

import (
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// Problem describes the measurements y = Hx + e to learn to invert. Signals are
// given as samples, whatever the basis.
type Problem struct {
	Operator linop.Operator
	// Basis, if empty, is the identity, unless Train chooses the kind and finds
	// the DCT better. A Filters network learns its own.
	Basis unroll.Basis
	// Sigma is the standard deviation of the noise e.
	Sigma float64
	// SigmaRange, if not zero, holds the least and the greatest noise that the
	// model is to serve. Each example must then be scaled to the noise Sigma.
	SigmaRange [2]float64
	// Offset, if empty, is whatever the residuals y − Hx of the training examples
	// show. Unless White, they also tell of noise that is unequal or correlated. The
	// model then corrects for it, and has the σ that is left in place of Sigma.
	Offset   Offset
	White    bool
	Training data.Source
	// Validation decides the initial threshold and which model is kept. About
	// 128 examples are enough, and they should not be among the training ones:
	// see [data.Pairs.Split]. If it is left empty, Train draws them from Training,
	// which is sound only for a source of fresh signals, such as data.Simulate. For
	// data.Resample it is remarked on in Result.Notes, and for recorded pairs refused.
	Validation data.Pairs
	// Measurements, one a row, take the place of Training and Validation when no
	// true signals are known. The signals must be sparse in the basis, unless H is
	// the identity. A Sigma of zero is then estimated, and the model's Network holds
	// the estimate. Every SNR in the Result is an estimate too.
	Measurements *mat.Dense
}

func (p Problem) validate() error {
	switch {
	case p.Operator == nil || p.Training == nil:
		return fault.Inputf("the problem needs an operator and a source of training examples")
	case !(p.Sigma >= 0) || !numeric.Finite(p.Sigma):
		return fault.Inputf("the noise level must be zero or positive, not %g", p.Sigma)
	}
	if err := oneOf("basis", p.Basis, unroll.Identity, unroll.DCT); err != nil {
		return err
	}
	if source, ok := p.Training.(simulation); ok {
		if _, err := source.Simulated(); err != nil {
			return fmt.Errorf("training: %w", err)
		}
	}
	if recorded, ok := p.Training.(interface{ Validate(linop.Operator) error }); ok {
		if err := recorded.Validate(p.Operator); err != nil {
			return fmt.Errorf("training: %w", err)
		}
		if p.Validation == (data.Pairs{}) {
			return fault.Inputf("recorded pairs need validation pairs of their own; hold some out with data.Pairs.Split")
		}
	}
	return checkAdjoint(p.Operator)
}

// checkAdjoint tests ⟨Hx, y⟩ = ⟨x, Hᵀy⟩. With a wrong transpose, the likeliest
// slip in a program's own operator, training would end quietly at x = 0.
func checkAdjoint(op linop.Operator) error {
	const tolerance = 1e-4 // room for an operator that computes in float32
	m, n := op.Dims()
	if m < 1 || n < 1 {
		return fault.Inputf("the operator is %d×%d", m, n)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	random := func(length int) []float64 {
		v := make([]float64, length)
		for i := range v {
			v[i] = rng.NormFloat64()
		}
		return v
	}
	x, hx, back := random(n), make([]float64, m), make([]float64, n)
	op.Apply(hx, x)
	// Hx shows a wrong factor at any size. An independent y also reaches what H
	// never produces, such as the holes of a mask.
	for _, y := range [][]float64{hx, random(m)} {
		op.Adjoint(back, y)
		left, right := floats.Dot(hx, y), floats.Dot(x, back)
		usual := floats.Norm(hx, 2) * floats.Norm(y, 2) / math.Sqrt(float64(m))
		if math.Abs(left-right) > tolerance*max(math.Abs(left), usual) {
			return fault.Inputf("the operator's Adjoint is not the transpose of its Apply: ⟨Hx, y⟩ = %.6g but ⟨x, Hᵀy⟩ = %.6g", left, right)
		}
	}
	return nil
}
