package backprop

import (
	"slices"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
)

// filterWorker differentiates one group of examples at a time.
type filterWorker[T kernel.Float] struct {
	*filters[T]
	seeder *seeder[T]
	pass   *engine.FilterPass[T]

	// r is the derivative of the loss by the current layer's output.
	r, carry    kernel.Block[T]
	bank        *kernel.BankGradient[T]
	by          bankBlocks[T]
	bySynthesis kernel.Block[T]
}

func (f *filters[T]) newWorker(rows int) *filterWorker[T] {
	_, n := f.frame.Operator.Dims()
	return &filterWorker[T]{
		filters: f, seeder: newSeeder[T](f.Workspace, f.frame, rows), pass: f.net.NewTapedPass(rows),
		r: kernel.NewBlock[T](rows, n), carry: kernel.NewBlock[T](rows, n),
		bank: f.net.Layers[0].NewGradient(), by: f.newBlocks(), bySynthesis: f.newBlocks().taps,
	}
}

// differentiate sets g to the mean gradient of examples first to end−1.
func (w *filterWorker[T]) differentiate(g []float64, examples data.Pairs, first, end int) {
	w.pass.Start(w.seeder.stage.Measurements(examples.Y, first, end))
	var x kernel.Block[T]
	for t := range w.net.Depth() {
		x = w.pass.Layer(t)
	}
	engine.Resize(x.Rows, &w.r, &w.carry)
	scales := make([]float64, x.Rows)
	for i := range scales {
		scales[i] = w.seeder.seed(w.r.Row(i), x.Row(i), examples, first+i)
	}
	common := slices.Max(scales)
	if common == 0 {
		clear(g)
		return
	}
	for i, scale := range scales {
		kernel.Convert(w.r.Row(i), w.r.Row(i), scale/common)
	}
	w.backward(g, common/float64(x.Rows))
}

// backward is backwardFISTA for layers of the form
//
//	v = xᵗ⁻¹ + m·(xᵗ⁻¹ − xᵗ⁻²)      r = v + α·d(v, ρ)      xᵗ = r + Sᵀψ(A·r)
//
// It multiplies the gradient by scale.
func (w *filterWorker[T]) backward(gradient []float64, scale float64) {
	clear(w.carry.Data)
	w.pass.ThroughClosing(w.r)
	for t := w.net.Depth() - 1; t >= 0; t-- {
		l, g := w.net.Layers[t], w.at.layer(gradient, t)
		w.pass.ThroughFilters(t, w.r, w.bank)
		w.collect(g, t, scale)
		byAlpha, byRho := w.pass.ThroughStep(t, w.r) // r is now ∂loss/∂v
		g.LogStep[0], g.LogRho[0], g.Momentum[0] = scale*float64(l.Alpha)*byAlpha, scale*float64(l.Rho)*byRho, 0
		for i := 0; t > 0 && i < w.r.Rows; i++ {
			dv, carry := w.r.Row(i), w.carry.Row(i)
			g.Momentum[0] += scale * kernel.Dot(dv, w.pass.Velocity(t, i))
			kernel.Axpby(carry, 1+l.Momentum, dv, 1, carry)
			kernel.Axpby(dv, -l.Momentum, dv, 0, dv)
		}
		w.r, w.carry = w.carry, w.r
	}
}

// collect turns the gradient by a bank into that by its layer's parameters. A
// filter W enters as A ∝ W/τ and as S ∝ W·τ, and a spline φ as ψ = u − φ.
func (w *filterWorker[T]) collect(g Layer, t int, scale float64) {
	by := w.by
	w.bank.Drain(by.taps, w.bySynthesis, by.cubics)
	for k, factors := range w.scales[t] {
		analysis, synthesis := w.net.Layers[t].Filter(k)
		byA, byS := by.taps.Row(k), w.bySynthesis.Row(k)
		g.LogThreshold[k] = scale * (kernel.Dot(byS, synthesis) - kernel.Dot(byA, analysis))
		kernel.Axpby(byA, factors[0], byA, factors[1], byS)
	}
	kernel.Mul(by.coordinates, by.taps, w.taps.transpose)
	kernel.Mul(by.coefficients, by.cubics, w.cubics.transpose)
	for k := range by.taps.Rows {
		kernel.Convert(g.Filters[k*by.taps.Cols:][:by.taps.Cols], by.coordinates.Row(k), scale)
		kernel.Convert(g.Coefficients[k*len(w.sites):][:len(w.sites)], by.coefficients.Row(k), -scale)
	}
}
