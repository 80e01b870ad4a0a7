package export

import (
	"cmp"
	"context"
	"errors"
	"math"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/layerview"
	"github.com/splista/splista/internal/parallel"
)

// maxPoints bounds the samples of one export, and so its memory.
const maxPoints = 5_000_000

// table is a shrinkage in samples.
type table struct {
	layerview.Shrinkage
	z, phi, dphi []float64
	// penalty is P(x) at x = z, or nil if φ has none.
	penalty []float64
}

func sample(s layerview.Shrinkage, z []float64) table {
	t := table{Shrinkage: s, z: z, phi: make([]float64, len(z)), dphi: make([]float64, len(z))}
	for i, v := range z {
		t.phi[i], t.dphi[i] = s.Shrink(v), s.Slope(v)
	}
	return t
}

// bend returns how far the slopes at the ends of interval i are from that of its chord.
func (t table) bend(i int) (left, right float64) {
	chord := (t.phi[i+1] - t.phi[i]) / (t.z[i+1] - t.z[i])
	return t.dphi[i] - chord, t.dphi[i+1] - chord
}

// refine returns inputs between which straight lines stay within tolerance of
// φ. They include the knots, and are densest where φ bends most: near zero.
func refine(s layerview.Shrinkage, tolerance float64) []float64 {
	knots := sample(s, s.Knots())
	// A point far out makes each end segment the tangent along which φ goes on.
	z := []float64{-2 * s.Reach()}
	for i := range len(knots.z) - 1 {
		// φ″ is linear here, so largest at an end, and a chord of length h errs
		// by at most h²·|φ″|/8.
		a, b := knots.bend(i)
		width := knots.z[i+1] - knots.z[i]
		curvature := 2 * max(math.Abs(2*a+b), math.Abs(a+2*b)) / width
		pieces := math.Ceil(width * math.Sqrt(curvature/(8*tolerance)))
		pieces = max(1, min(pieces, float64(maxPoints-len(z))))
		for k := range int(pieces) {
			// In this form an odd φ gets samples that mirror each other exactly.
			z = append(z, float64((pieces-float64(k))/pieces*knots.z[i])+float64(float64(k)/pieces*knots.z[i+1]))
		}
	}
	return append(z, s.Reach(), 2*s.Reach())
}

// linearError returns the largest distance of φ from straight lines between the
// samples. No interval holds a knot, so on each the distance is the cubic
// h·u(1 − u)(a(1 − u) − bu), 0 ≤ u ≤ 1, whose peaks solve a quadratic.
func (t table) linearError() float64 {
	largest := 0.0
	for i := range len(t.z) - 1 {
		a, b := t.bend(i)
		q := 2*a + b + math.Copysign(math.Sqrt(a*a+a*b+b*b), 2*a+b)
		for _, u := range [2]float64{a / q, q / (3 * (a + b))} {
			if u > 0 && u < 1 {
				largest = max(largest, math.Abs((t.z[i+1]-t.z[i])*u*(1-u)*(a*(1-u)-b*u)))
			}
		}
	}
	return largest
}

// tables samples every shrinkage of the job, without the penalties.
func (j job) tables() ([]table, Summary, error) {
	tables := make([]table, len(j.shrinkages))
	summary := Summary{Tables: len(tables), Interpolation: "linear"}
	for i, s := range j.shrinkages {
		z := refine(s, j.Tolerance*s.Threshold)
		if summary.Points += len(z); summary.Points > maxPoints {
			return nil, Summary{}, fault.Inputf("the table would have over %d rows; raise --tolerance or choose one --layer", maxPoints)
		}
		tables[i] = sample(s, z)
		summary.MaxError = max(summary.MaxError, tables[i].linearError())
	}
	return tables, summary, nil
}

// noPenalty says why a table lacks the penalty that it could have had, if one does.
func (j job) noPenalty() string {
	if j.Banks {
		return ""
	}
	return layerview.NoPenalty(j.shrinkages)
}

// addPenalties fills in the penalty of each table that has one. Those of a bank
// are left out: its filters overlap, so the layer is not the prox of their sum.
func (j job) addPenalties(ctx context.Context, tables []table) error {
	if j.Banks {
		return ctx.Err()
	}
	failures := make([]error, len(tables))
	err := parallel.For(ctx, len(tables), func(_, i int) {
		t := &tables[i]
		p, err := t.Penalty()
		if failures[i] = err; p == nil {
			return
		}
		t.penalty = make([]float64, len(t.z))
		for k := 0; k < len(t.z) && ctx.Err() == nil; k++ {
			t.penalty[k] = p.Value(t.z[k])
		}
	})
	return cmp.Or(err, ctx.Err(), errors.Join(failures...))
}
