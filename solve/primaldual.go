package solve

import (
	"math"

	"github.com/splista/splista/internal/kernel"
)

// primalDual is Chambolle and Pock's iteration for ½‖y − Au‖² + λ·Σ‖Du‖₂, with D the
// forward differences and q their dual, scaled to the unit ball:
//
//	u  = argmin ½‖y − Au‖² + (ρ/2)‖u − (z − t·Dᵀq)‖²,  ρ = λ/t
//	q′ = the projection of q + s·D(2u − z),            s·t·‖D‖² = 1
//	(z, q) += overshoot·((u, q′) − (z, q))
//
// λ enters only through ρ, so as it vanishes the first step becomes the projection
// on Au = y, and nothing slows down.
type primalDual struct {
	*fitting
	lambda float64
	t      []float64
	z, v   *block32
	// q holds the duals across and, for an image, down. Each follows a row of zeros,
	// and is zero on its last edge, so that Dᵀ needs no special cases.
	q          []*block32
	lastZ      *block32 // at the last balance
	lastQ      []*block32
	cg         *descent // nil where the data step is exact
	difference [2][]float32
	norm       []float32
	square     []float32
}

const (
	overshoot       = 1.8
	balanceInterval = 10
	// firstStep is t as a share of the signals' mean slope.
	firstStep = 0.25
	// cgSteps reach the pixels beside an open border, which the preconditioner misjudges.
	cgSteps = 4
)

func newPrimalDual(f *fitting, lambda, slope float64) *primalDual {
	const stripValues = 1024 // stay in the first cache
	g, n, cols := f.group, f.u.Cols, f.shape.Cols
	p := &primalDual{fitting: f, lambda: lambda, t: perRow[float64](g), z: g.block32(n), v: g.block32(n), lastZ: g.block32(n)}
	strip := min(n, stripValues)
	p.norm, p.square = make([]float32, strip), make([]float32, strip)
	for axis := range min(f.shape.Rows, 2) {
		lag := []int{1, cols}[axis]
		p.q, p.lastQ = append(p.q, g.block32(lag+n)), append(p.lastQ, g.block32(lag+n))
		p.difference[axis] = make([]float32, strip)
	}
	copy(p.z.Data, f.u.Data)
	copy(p.lastZ.Data, f.u.Data)
	for i := range g.rows() {
		p.setStep(i, firstStep*slope)
	}
	if !f.form.Exact() {
		p.cg = newDescent(f)
	}
	return p
}

func (p *primalDual) setStep(i int, t float64) {
	p.t[i] = t
	p.setRho(i, p.lambda/t)
}

func (p *primalDual) step(k int) {
	n := p.u.Cols
	for i := range p.u.Rows {
		t, from := float32(p.t[i]), p.z.Row(i)
		for _, q := range p.q {
			lag := q.Cols - n
			kernel.Axpby(p.v.Row(i), 1, from, t, q.Row(i)[lag:])
			from = p.v.Row(i)
			kernel.Axpby(from, 1, from, -t, q.Row(i)[:n])
		}
	}
	p.dataStep()
	for i := range p.u.Rows {
		kernel.Axpby(p.v.Row(i), 2, p.u.Row(i), -1, p.z.Row(i))
		kernel.Axpby(p.z.Row(i), overshoot, p.u.Row(i), 1-overshoot, p.z.Row(i))
		for from := 0; from < n; from += len(p.norm) {
			p.dualStep(i, from, min(n, from+len(p.norm)))
		}
		if k%balanceInterval == 0 {
			p.balance(i, k/balanceInterval)
		}
	}
}

// dataStep sets u = v + (AᵀA + ρI)⁻¹Aᵀ(y − Av). Where that is not exact, it moves
// there from the last u, and between steps the residual is Aᵀ(y − Au).
func (p *primalDual) dataStep() {
	if p.cg == nil {
		p.pull(p.v)
		p.divide(p.u)
		for i := range p.u.Rows {
			kernel.Axpby(p.u.Row(i), 1, p.u.Row(i), 1, p.v.Row(i))
		}
		return
	}
	addRho := func(i int, dst, v []float32) { kernel.Axpby(dst, 1, dst, float32(p.lambda/p.t[i]), v) }
	for i := range p.u.Rows {
		kernel.Axpby(p.cg.image.Row(i), 1, p.v.Row(i), -1, p.u.Row(i))
		addRho(i, p.cg.residual.Row(i), p.cg.image.Row(i))
	}
	for k := range cgSteps {
		p.cg.step(k == 0, addRho)
	}
	for i := range p.u.Rows {
		kernel.Axpby(p.cg.image.Row(i), 1, p.u.Row(i), -1, p.v.Row(i))
		addRho(i, p.cg.residual.Row(i), p.cg.image.Row(i))
	}
}

// dualStep updates q on a strip of samples, given 2u − z in v.
func (p *primalDual) dualStep(i, from, to int) {
	v, n, cols := p.v.Row(i), p.v.Cols, p.shape.Cols
	s := float32(1 / (4 * float64(len(p.q)) * p.t[i]))
	norm, square := p.norm[:to-from], p.square[:to-from]
	clear(norm)
	for axis, q := range p.q {
		lag, d := q.Cols-n, p.difference[axis][:to-from]
		inside := max(0, min(to, n-lag)-from)
		kernel.Axpby(d[:inside], s, v[min(n, from+lag):][:inside], -s, v[from:][:inside])
		clear(d[inside:])
		for edge := cols - 1 - from%cols; axis == 0 && edge < len(d); edge += cols {
			d[edge] = 0
		}
		kernel.Axpby(d, 1, d, 1, q.Row(i)[lag+from:lag+to])
		kernel.Times(square, d, d)
		kernel.Axpby(norm, 1, norm, 1, square)
	}
	// 1/max(1, √norm)
	kernel.SoftThreshold(norm, norm, 1)
	for j, excess := range norm {
		norm[j] = float32(math.Sqrt(float64(excess + 1)))
	}
	kernel.Reciprocal(norm, norm, 0)
	for axis, q := range p.q {
		d, dual := p.difference[axis][:to-from], q.Row(i)[q.Cols-n:][from:to]
		kernel.Times(d, d, norm)
		kernel.Axpby(dual, overshoot, d, 1-overshoot, dual)
	}
}

// balance moves t towards the step at which z and q travel equally far, each in the
// norm of its own step. The changes die away, since the iteration converges only
// with a steady t.
func (p *primalDual) balance(i, round int) {
	primal, dual := moved(p.lastZ.Row(i), p.z.Row(i)), 0.0
	for axis, q := range p.q {
		dual = math.Hypot(dual, moved(p.lastQ[axis].Row(i), q.Row(i)))
	}
	if primal > 0 && dual > 0 {
		wanted := primal / dual / math.Sqrt(4*float64(len(p.q)))
		p.setStep(i, p.t[i]*math.Pow(min(max(wanted/p.t[i], 0.1), 10), 0.5*math.Pow(0.8, float64(round-1))))
	}
}
