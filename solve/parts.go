package solve

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/linop"
)

// A part is the signals of a problem that miss the same samples, as a plain problem:
// its operator and measurements have the scales, the baseline and the gaps built in.
type part struct {
	signals []int
	y       mat.Matrix
	left    int // measurements of each signal, less the baseline's terms
	// system is made on demand and not kept, since there may be a part for each signal.
	system func() *system
}

type parts []part

func (p Problem) check() error {
	if p.Operator == nil {
		return fault.Inputf("the problem has no operator")
	}
	m, n := p.Operator.Dims()
	if p.Baseline < 0 || p.Baseline*ability.PartsIn(ability.Of(p.Operator).Complex.Y) >= m {
		return fault.Inputf("a baseline of %d terms cannot be fitted to %d measurements", p.Baseline, m)
	}
	if p.Scales != nil && (len(p.Scales) != n || slices.ContainsFunc(p.Scales, func(s float64) bool { return !(s > 0 && numeric.Finite(s+1/s)) })) {
		return fault.Inputf("there must be a positive, finite scale for each of the %d coefficients", n)
	}
	if _, err := medianWeight(p.Weights, n); err != nil {
		return err
	}
	if dense, ok := p.Y.(*mat.Dense); !p.Missing || p.Y == nil || ok && dense == nil {
		return checkRows("measurements", p.Y, m)
	}
	return checkRows("measurements", gapless{p.Y}, m)
}

// gapless has zeros in place of NaN.
type gapless struct{ mat.Matrix }

func (g gapless) At(i, j int) float64 {
	if v := g.Matrix.At(i, j); !math.IsNaN(v) {
		return v
	}
	return 0
}

func (p Problem) split() (parts, error) {
	if err := p.check(); err != nil {
		return nil, err
	}
	op := blockop.DivideColumns(p.Operator, p.Scales)
	if err := systemOf(op).check(); err != nil {
		return nil, err
	}
	m, _ := op.Dims()
	var all parts
	for _, signals := range p.byGaps() {
		var keep []bool
		if p.Missing {
			keep = noise.Measured(mat.Row(nil, signals[0], p.Y))
		}
		projection := noise.ProjectionFor(op, p.Baseline, keep)
		one := part{signals: signals, y: p.Y, left: projection.Rank(), system: func() *system { return systemOf(projection.After(op)) }}
		if one.left < m || len(signals) < rowsOf(p.Y) {
			one.y = projection.Rows(gather(p.Y, signals))
		}
		all = append(all, one)
	}
	return all, nil
}

// byGaps sorts the signals by which samples they miss.
func (p Problem) byGaps() (groups [][]int) {
	seen := map[string]int{}
	for i := range rowsOf(p.Y) {
		key := ""
		if p.Missing {
			key = fmt.Sprint(noise.Measured(mat.Row(nil, i, p.Y)))
		}
		if _, ok := seen[key]; !ok {
			seen[key], groups = len(groups), append(groups, nil)
		}
		groups[seen[key]] = append(groups[seen[key]], i)
	}
	return groups
}

func gather(a mat.Matrix, rows []int) *mat.Dense {
	_, cols := a.Dims()
	out := mat.NewDense(len(rows), cols, nil)
	for i, row := range rows {
		mat.Row(out.RawRowView(i), row, a)
	}
	return out
}

// kept returns parts that make their systems only once.
func (all parts) kept() parts {
	for k := range all {
		all[k].system = sync.OnceValue(all[k].system)
	}
	return all
}

// residual returns y − Hx for the part's own rows of x, which may be nil for zero.
func (p part) residual(x *mat.Dense) *mat.Dense {
	if x == nil {
		return mat.DenseCopyOf(p.y)
	}
	r := blockop.Apply(p.system().op, gather(x, p.signals))
	r.Sub(p.y, r)
	return r
}

func (p Problem) unscale(x *mat.Dense) {
	for i := 0; p.Scales != nil && i < rowsOf(x); i++ {
		floats.Div(x.RawRowView(i), p.Scales)
	}
}

// minimize leaves the result in the units of the scales.
func (all parts) minimize(ctx context.Context, problem Problem, settings Settings) (*Result, error) {
	if problem.Missing { // the only solver that factors nothing for each part
		settings.Solver = cmp.Or(settings.Solver, FISTA)
	}
	if len(all) == 1 {
		problem.Y = all[0].y
		return all[0].system().minimize(ctx, problem, settings)
	}
	results, errs := make([]*Result, len(all)), make([]error, len(all))
	progress := sharedProgress(settings.Progress, len(all))
	err := parallel.For(ctx, len(all), func(_, k int) {
		problem, own, signals := problem, settings, all[k].signals
		problem.Y, own.Progress = all[k].y, progress(k)
		if settings.Record != nil {
			own.Record = func(i, iteration int, cost float64) { settings.Record(signals[i], iteration, cost) }
		}
		if settings.start != nil {
			own.start = gather(settings.start, signals)
		}
		results[k], errs[k] = all[k].system().minimize(ctx, problem, own)
	})
	if err = cmp.Or(err, cmp.Or(errs...)); err != nil {
		return nil, err
	}
	return all.merge(results, problem.Operator, rowsOf(problem.Y)), nil
}

// sharedProgress gives each part a callback that reports the sum over all.
func sharedProgress(report func(done, iteration int), count int) func(part int) func(done, iteration int) {
	var mutex sync.Mutex
	each, total := make([]int, count), 0
	return func(part int) func(int, int) {
		if report == nil {
			return nil
		}
		return func(done, iteration int) {
			mutex.Lock()
			defer mutex.Unlock()
			total, each[part] = total+done-each[part], done
			report(total, iteration)
		}
	}
}

func (all parts) merge(results []*Result, op linop.Operator, count int) *Result {
	_, n := op.Dims()
	out := &Result{
		Estimate: Estimate{X: mat.NewDense(count, n, nil), Iterations: make([]int, count), Status: make([]Status, count)},
		Solver:   results[0].Solver, Cost: make([]float64, count), Violation: make([]float64, count),
	}
	if results[0].Gap != nil {
		out.Gap = make([]float64, count)
	}
	for k, r := range results {
		for i, signal := range all[k].signals {
			out.X.SetRow(signal, r.X.RawRowView(i))
			out.Iterations[signal], out.Status[signal] = r.Iterations[i], r.Status[i]
			out.Cost[signal], out.Violation[signal] = r.Cost[i], r.Violation[i]
			if out.Gap != nil {
				out.Gap[signal] = r.Gap[i]
			}
		}
	}
	return out
}
