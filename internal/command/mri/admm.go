package mri

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/fft"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/shrink"
)

// admm is the state of the iteration
//
//	x ← argmin ½‖Dx − (w − u)‖² + (μ/2)‖Ax − y‖²
//	w ← s(Dx + u)      u ← u + Dx − w
//
// where D takes periodic forward differences, A samples the unitary DFT, and s
// shrinks the gradient's magnitude. μ = ∞ makes Ax = y a constraint. The first
// line is diagonal in the Fourier domain: x = base + filter(Dᵀ(w − u)).
type admm struct {
	*samples

	smoothing []float64 // the diagonal of DᵀD
	gains     *gainTable

	mu     float64
	filter []float64 // a gain for each coefficient
	base   []float64

	x            []float64
	coefficients []float64
	state                  // all that the next step depends on
	above        []float64 // the downward part of w − u in the previous row
}

type state struct {
	q            float64   // the threshold of s
	across, down []float64 // the two parts of u
	next         []float64 // Dᵀ(w − u)
}

func (s state) clone() state {
	return state{s.q, slices.Clone(s.across), slices.Clone(s.down), slices.Clone(s.next)}
}

func newADMM(s *samples, penalty shrink.Penalty) *admm {
	image := func() []float64 { return make([]float64, s.rows*s.cols) }
	smoothing, down, across := image(), differenceSpectrum(s.rows), differenceSpectrum(s.cols)
	for i := range smoothing {
		smoothing[i] = down[i/s.cols] + across[i%s.cols]
	}
	a := &admm{
		samples: s, smoothing: fft.NewPlan[float64](s.rows, s.cols).Gains(smoothing), gains: newGainTable(penalty),
		filter: make([]float64, len(s.power)), coefficients: make([]float64, len(s.power)), base: image(),
		x: image(), state: state{across: image(), down: image(), next: image()}, above: make([]float64, s.cols),
	}
	a.setWeight(math.Inf(1))
	return a
}

// setWeight sets μ, the weight of the data.
func (a *admm) setWeight(mu float64) {
	known := a.coefficients
	for i, smoothing := range a.smoothing {
		switch {
		case smoothing == 0: // differences say nothing of the mean
			a.filter[i], known[i] = 0, 0
		case a.power[i] == 0:
			a.filter[i], known[i] = 1/smoothing, 0
		default:
			weight := mu * a.power[i]
			a.filter[i], known[i] = 1/(smoothing+weight), a.measured[i]/(1+smoothing/weight)
		}
	}
	a.mu = mu
	a.basis.Synthesize(asBlock(a.base), asBlock(known))
}

// differenceSpectrum returns the eigenvalues of DᵀD along one axis.
func differenceSpectrum(n int) []float64 {
	values := make([]float64, n)
	for k := range values {
		root := 2 * math.Sin(math.Pi*float64(k)/float64(n))
		values[k] = root * root
	}
	return values
}

// step runs one iteration, and then multiplies the threshold by ratio. When the
// threshold falls u falls with it, or the excess would spill into w as false edges.
func (a *admm) step(ratio float64) {
	a.basis.Analyse(asBlock(a.coefficients), asBlock(a.next))
	kernel.Times(a.coefficients, a.coefficients, a.filter)
	a.basis.Synthesize(asBlock(a.next), asBlock(a.coefficients))
	floats.AddTo(a.x, a.next, a.base)
	clear(a.above)
	for r := range a.rows {
		a.addDifferences(r)
		shrinkRow(a.row(a.next, r), a.row(a.across, r), a.row(a.down, r), a.above, a.gains, 1/(a.q*a.q), min(ratio, 1))
	}
	floats.Add(a.row(a.next, 0), a.above)
	a.q *= ratio
}

func (a *admm) row(image []float64, r int) []float64 { return image[r%a.rows*a.cols:][:a.cols] }

// addDifferences turns one row of u into Dx + u.
func (a *admm) addDifferences(r int) {
	x, across, down := a.row(a.x, r), a.row(a.across, r), a.row(a.down, r)
	floats.Add(across[:a.cols-1], x[1:])
	across[a.cols-1] += x[0]
	floats.Sub(across, x)
	floats.Add(down, a.row(a.x, r+1))
	floats.Sub(down, x)
}

// shrinkRow splits one row of Dx + u into w and the new u, multiplies u by keep,
// and writes Dᵀ(w − u) to next. unit is 1/q².
func shrinkRow(next, across, down, above []float64, gains *gainTable, unit, keep float64) {
	across, down, above = across[:len(next)], down[:len(next)], above[:len(next)]
	var left float64
	for c := range next {
		tx, ty := across[c], down[c]
		gain := gains.at((tx*tx + ty*ty) * unit)
		rest := keep * (1 - gain)
		across[c], down[c] = rest*tx, rest*ty
		vx, vy := (gain-rest)*tx, (gain-rest)*ty
		next[c] = left - vx + above[c] - vy
		left, above[c] = vx, vy
	}
	next[0] += left
}

// edges counts the pixels of x whose gradient exceeds level.
func (a *admm) edges(level float64) int {
	count := 0
	for r := range a.rows {
		x, below := a.row(a.x, r), a.row(a.x, r+1)
		for c, here := range x {
			dx, dy := x[(c+1)%len(x)]-here, below[c]-here
			if dx*dx+dy*dy > level*level {
				count++
			}
		}
	}
	return count
}

// misfit returns the RMS distance of x's spectrum from the samples, which fix
// the given number of real values, in the units of Scan.Sigma.
func (a *admm) misfit(values int) float64 {
	a.basis.Analyse(asBlock(a.coefficients), asBlock(a.x))
	var sum float64
	for i, c := range a.coefficients {
		sum += a.power[i] * (c - a.measured[i]) * (c - a.measured[i])
	}
	return math.Sqrt(sum * float64(len(a.x)) / float64(values))
}
