package cli

import (
	"encoding/json"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

// solveFigures describe one signal, or all: then Cost, Gap and NonZeros are sums,
// and Iterations and Violation the largest.
type solveFigures struct {
	Converged  bool         `json:"converged"`
	Status     solve.Status `json:"status,omitempty"`
	Iterations int          `json:"iterations"`
	Cost       float64      `json:"cost"`
	Violation  float64      `json:"violation"`
	Gap        *float64     `json:"duality_gap,omitempty"`
	NonZeros   int          `json:"nonzeros"`
}

type solveReport struct {
	Solver  solve.Solver `json:"solver"`
	Penalty string       `json:"penalty"`
	Lambda  float64      `json:"lambda"`
	// BaselineTerms is 0 for none, 1 for a constant and more for a drift.
	BaselineTerms int    `json:"baseline_terms"`
	Normalized    bool   `json:"columns_normalized"`
	Out           string `json:"out"`
	solveFigures
	Signals []solveFigures `json:"signals"`
}

// summarize covers the signals from first up to last.
func summarize(r *solve.Result, first, last int) solveFigures {
	f := solveFigures{
		Converged:  true,
		Iterations: slices.Max(r.Iterations[first:last]),
		Cost:       floats.Sum(r.Cost[first:last]),
		Violation:  floats.Max(r.Violation[first:last]),
	}
	if r.Gap != nil {
		f.Gap = new(floats.Sum(r.Gap[first:last]))
	}
	for i := first; i < last; i++ {
		f.Converged = f.Converged && r.Status[i] == solve.Converged
		f.NonZeros += floats.Count(func(v float64) bool { return v != 0 }, r.X.RawRowView(i))
	}
	return f
}

func (c *solveCmd) report(e *env, problem solve.Problem, lambda float64, r *solve.Result) error {
	signals, _ := r.X.Dims()
	if paired, _ := linop.IsComplex(problem.Operator); paired { // whose coefficients count once
		counted := *r
		counted.X = mat.NewDense(signals, r.X.RawMatrix().Cols/2, nil)
		for i := range signals {
			counted.X.SetRow(i, kernel.Abs(r.X.RawRowView(i)))
		}
		r = &counted
	}
	all := summarize(r, 0, signals)
	if !c.JSON {
		c.printSummary(e, problem.Penalty, r, all)
		return nil
	}
	report := solveReport{
		Solver: r.Solver, Penalty: c.penalty(), Lambda: lambda, BaselineTerms: problem.Baseline, Normalized: problem.Scales != nil,
		Out: c.Out, solveFigures: all,
	}
	for i, status := range r.Status {
		report.Signals = append(report.Signals, summarize(r, i, i+1))
		report.Signals[i].Status = status
	}
	text, err := json.MarshalIndent(report, "", "  ")
	if err != nil {
		return err
	}
	e.printf("%s\n", text)
	return nil
}

func (c *solveCmd) printSummary(e *env, penalty shrink.Penalty, r *solve.Result, all solveFigures) {
	line := func(name, value string) { e.printf("%-12s %s\n", name, value) }
	signals, n := r.X.Dims()
	converged := map[bool]string{true: "yes", false: "no"}[all.Converged]
	iterations, summed, worst := fmt.Sprint(all.Iterations), "", ""
	if signals > 1 {
		converged += fmt.Sprintf(", %d of %d signals", r.Count(solve.Converged), signals)
		iterations += fmt.Sprintf(" at most, %.1f on average", r.MeanIterations())
		summed, worst = " in all", " at most"
	}
	line("penalty", fmt.Sprint(penalty))
	line("solver", string(r.Solver))
	line("converged", converged)
	line("iterations", iterations)
	line("cost", fmt.Sprintf("%.10g%s", all.Cost, summed))
	line("optimality", fmt.Sprintf("relative violation %.2g%s", all.Violation, worst))
	if all.Gap != nil {
		line("duality gap", fmt.Sprintf("%.2g%s", *all.Gap, summed))
	}
	line("non-zeros", fmt.Sprintf("%d of %d", all.NonZeros, signals*n))
	line("wrote", c.Out)
	if c.Plot != "" {
		line("plot", c.Plot)
	}
}

func warnAboutSolution(e *env, r *solve.Result, settings solve.Settings) {
	const epsilon = 0x1p-52
	signals, _ := r.X.Dims()
	some := func(count int) string {
		if signals == 1 {
			return "the signal"
		}
		return fmt.Sprintf("%d of %d signals", count, signals)
	}
	if count := r.Count(solve.IterationLimit); count > 0 {
		e.warn(fmt.Sprintf("warning: %s did not converge in %d iterations; raise --max-iterations or --tol, or try another --solver",
			some(count), settings.MaxIterations))
	}
	if count := r.Count(solve.PrecisionLimit); count > 0 {
		e.warn(fmt.Sprintf("warning: --tol %g is beyond machine precision here; %s stopped where rounding errors took over", settings.Tolerance, some(count)))
	} else if settings.Tolerance < epsilon {
		e.warn(fmt.Sprintf("warning: --tol %g is below machine precision, %.2g, so only an exact solution can meet it", settings.Tolerance, epsilon))
	}
	if r.X.Norm(1) == 0 {
		e.note("every coefficient is zero; unless y is only noise, give a smaller --lambda")
	}
}
