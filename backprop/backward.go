package backprop

import (
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/kernel"
)

// worker differentiates one block of signals at a time.
type worker[T kernel.Float] struct {
	net  *engine.Proximal[T]
	at   layout
	pass *engine.ProximalPass[T]
	*seeder[T]

	// r is the derivative of the loss by the current layer's output, and g has
	// a row for each signal's gradient by the parameters.
	r, next, carry kernel.Block[T]
	g              [][]float64

	// moments hold Ψᵀr for each signal, by cell of the spline.
	moments []*kernel.Moments[T]
	drained []float64

	scale []float64
}

// backwardISTA is Algorithm 1 of Kamilov and Mansour. From r = xᵀ − x and g = 0,
// for t = T…1:
//
//	g ← g + (Ψᵗ)ᵀ r        r ← Sᵀ (φ′(zᵗ) ⊙ r)
//
// where Ψᵗ holds the value of each B-spline at each element of zᵗ.
func (w *worker[T]) backwardISTA() {
	l := w.net.Layers[0]
	for t := w.net.Depth() - 1; t >= 0; t-- {
		w.throughShrinkage(l, w.pass.Tape[t].Z)
		if t > 0 {
			w.net.S.Mul(w.next, w.r, w.pass.Scratch) // S is symmetric
			w.r, w.next = w.next, w.r
		}
	}
	for i, g := range w.g {
		w.collect(w.at.layer(g, 0), l, w.moments[i])
	}
}

// backwardFISTA extends Algorithm 1 to layers of the form
//
//	v = xᵗ⁻¹ + m·(xᵗ⁻¹ − xᵗ⁻²)      z = v + ρ·(Sv + b − v)      xᵗ = τ·φ(z/τ)
//
// each with its own parameters. The carry is what xᵗ⁻² receives through v.
func (w *worker[T]) backwardFISTA() {
	clear(w.carry.Data)
	for t := w.net.Depth() - 1; t >= 0; t-- {
		l, record := w.net.Layers[t], w.pass.Tape[t]
		w.throughShrinkage(l, record.Z) // r is now ∂loss/∂z
		dv := w.next
		w.net.S.Mul(dv, w.r, w.pass.Scratch)
		engine.Combine(dv, l.Rho, dv, 1-l.Rho, w.r)
		for i, row := range w.g {
			g := w.at.layer(row, t)
			w.collect(g, l, w.moments[i])
			g.LogStep[0] = float64(l.Rho) * kernel.Dot(w.r.Row(i), record.Descent.Row(i))
			g.Momentum[0] = kernel.Dot(dv.Row(i), record.Velocity.Row(i))
		}
		engine.Combine(w.r, 1+l.Momentum, dv, 1, w.carry)
		engine.Combine(w.carry, -l.Momentum, dv, 0, dv)
	}
}

// throughShrinkage adds Ψᵀr to the moments and multiplies r by φ′(z).
func (w *worker[T]) throughShrinkage(l engine.Layer[T], z kernel.Block[T]) {
	for i := range w.r.Rows {
		if w.net.Complex {
			l.Phi.BackwardMagnitudes(w.r.Row(i), z.Row(i), l.Tau, w.moments[i])
		} else {
			l.Phi.Backward(w.r.Row(i), z.Row(i), l.Tau, w.moments[i])
		}
	}
}

// collect turns moments into the gradient by the coefficients and by log τ. The
// derivative of τ·φ(u) by log τ is τ·(φ − uφ′). On each cell that is a cubic too,
// so the same moments serve.
func (w *worker[T]) collect(g Layer, l engine.Layer[T], moments *kernel.Moments[T]) {
	moments.Drain(w.drained)
	b, tau := l.Phi.Basis, float64(l.Tau)
	for cell := range b.Cells() {
		m := (*[4]float64)(w.drained[4*cell:])
		if m[0] == 0 && m[1] == 0 && m[2] == 0 && m[3] == 0 {
			continue
		}
		b.AddAdjoint(g.Coefficients, tau, cell, m)
		p, inner := (*[4]float64)(l.Phi.Cubics[4*cell:]), b.Inner(cell)
		g.LogThreshold[0] += tau * (m[0]*(p[0]-inner*p[1]) - m[1]*2*inner*p[2] - m[2]*(p[2]+3*inner*p[3]) - m[3]*2*p[3])
	}
	if w.net.Complex {
		cubic.KeepOdd(g.Coefficients)
	}
}
