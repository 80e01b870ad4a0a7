package solve

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/linop"
)

// The estimators for images and recordings work in float32, on u = (x − level)/unit
// and A = H/gain, so that the user's units change nothing.
type units struct{ level, unit, gain float64 }

// unitsOf also returns the signals x in those units.
func unitsOf(op linop.Operator, x *mat.Dense) (units, *mat.Dense) {
	u := mat.DenseCopyOf(x)
	values := u.RawMatrix().Data
	level := kernel.Sum(values) / float64(len(values))
	floats.AddConst(-level, values)
	unit := max(numeric.RMS(u), 1e-12*math.Abs(level))
	unit = positiveOr(unit, 1)
	floats.Scale(1/unit, values)
	return units{level, unit, positiveOr(numeric.RMS(blockop.Apply(op, u)), 1)}, u
}

// dataTerm is ½‖y − Au‖², in the basis where AᵀA is diagonal or nearly so.
type dataTerm struct {
	units
	shape    linop.Shape
	form     *blockop.Diagonal[float32]
	power    []float32
	measured []float64 // H applied to the level
}

func (u units) dataTerm(op linop.Operator) (*dataTerm, error) {
	if op == nil {
		return nil, fault.Inputf("the problem has no operator")
	}
	form, err := blockop.Diagonalize[float32](op, 1/u.gain)
	if err != nil {
		return nil, err
	}
	m, n := op.Dims()
	d := &dataTerm{units: u, shape: linop.ShapeOf(op), form: form, power: form.Power(), measured: make([]float64, m)}
	if len(d.power) == 1 {
		d.power = slices.Repeat(d.power, form.Len())
	}
	op.Apply(d.measured, slices.Repeat([]float64{u.level}, n))
	return d, nil
}

type block32 = kernel.Block[float32]

// block32 returns zeroed rows that follow their signals.
func (g *group) block32(cols int) *block32 {
	b := kernel.NewBlock[float32](g.rows(), cols)
	g.movers = append(g.movers, func(to, last int) {
		copy(b.Row(to), b.Row(last))
		b.Rows = last
	})
	return &b
}

// fitting is a dataTerm at work on a group.
type fitting struct {
	*dataTerm
	*blockop.Work[float32]
	group   *group
	u       *block32 // the estimate
	b       *block32 // the coefficients of Aᵀy
	inverse *block32 // 1/(power + ρ), with each row's own ρ
	c       *block32 // scratch for coefficients
}

// A stopping says when a signal has settled: once u has moved by an RMS of at most
// tolerance in the last interval iterations.
type stopping struct {
	tolerance       float64
	interval, limit int
}

// run starts from the operator's first guess, and takes the steps that begin returns.
func (d *dataTerm) run(ctx context.Context, y mat.Matrix, stop stopping, begin func(*fitting) (step func(k int))) (*Estimate, error) {
	n := d.shape.Len()
	return iterate(ctx, rowsOf(y), n, func(g *group) func(int) {
		f := d.load(g, y)
		step, earlier, x := begin(f), g.block32(n), make([]float64, n)
		copy(earlier.Data, f.u.Data)
		return func(k int) {
			step(k)
			for i := g.rows() - 1; i >= 0 && k%stop.interval == 0; i-- {
				if status := stop.status(moved(earlier.Row(i), f.u.Row(i)), n, k); status != "" {
					kernel.Convert(x, f.u.Row(i), d.unit)
					floats.AddConst(d.level, x)
					g.finish(i, x, k, status)
				}
			}
		}
	})
}

func (d *dataTerm) load(g *group, y mat.Matrix) *fitting {
	coefficients := d.form.Len()
	f := &fitting{
		dataTerm: d, Work: d.form.NewWork(g.rows(), rowsOf(y) == 1), group: g,
		u: g.block32(d.shape.Len()), b: g.block32(coefficients), inverse: g.block32(coefficients), c: g.block32(coefficients),
	}
	scaled, row := kernel.NewBlock[float32](g.rows(), len(d.measured)), make([]float64, len(d.measured))
	for i, signal := range g.signals {
		floats.Sub(mat.Row(row, signal, y), d.measured)
		kernel.Convert(scaled.Row(i), row, 1/(d.unit*d.gain))
	}
	f.Correlate(*f.b, scaled)
	f.Guess(*f.u, scaled)
	return f
}

func (s stopping) status(distance float64, n, k int) Status {
	switch {
	case !numeric.Finite(distance):
		return Diverged
	case distance <= s.tolerance*math.Sqrt(float64(n)):
		return Converged
	case k >= s.limit:
		return IterationLimit
	}
	return ""
}

// moved returns ‖now − earlier‖, and then sets earlier to now.
func moved(earlier, now []float32) float64 {
	kernel.Axpby(earlier, 1, earlier, -1, now)
	distance := math.Sqrt(kernel.Dot(earlier, earlier))
	copy(earlier, now)
	return distance
}

func (f *fitting) setRho(row int, rho float64) {
	kernel.Reciprocal(f.inverse.Row(row), f.power, float32(rho))
}

// pull sets c to the coefficients of Aᵀ(y − Av).
func (f *fitting) pull(v *block32) {
	f.Analyse(*f.c, *v)
	f.Normal(*f.c, *f.c)
	for i := range v.Rows {
		kernel.Axpby(f.c.Row(i), 1, f.b.Row(i), -1, f.c.Row(i))
	}
}

// divide sets dst = V·c/(power + ρ).
func (f *fitting) divide(dst *block32) {
	for i := range dst.Rows {
		kernel.Times(f.c.Row(i), f.c.Row(i), f.inverse.Row(i))
	}
	f.Synthesize(*dst, *f.c)
}
