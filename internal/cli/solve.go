package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/chart"
	solvecmd "github.com/splista/splista/internal/command/solve"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
)

type solveCmd struct {
	Matrix  string           `group:"Problem" xor:"operator" required:"" placeholder:"FILE" help:"The M×N matrix H."`
	Kernel  string           `group:"Problem" xor:"operator" required:"" placeholder:"FILE" help:"The impulse response, if H is a convolution."`
	Mode    linop.Mode       `group:"Problem" enum:"full,same,causal,circular,open" default:"full" help:"Which samples of the convolution y holds: full, same, causal (as lfilter gives), circular, or open (a window on a longer signal)."`
	Y       string           `group:"Problem" name:"y" required:"" placeholder:"FILE" help:"Measurements of one or many signals."`
	Layout  arrayfile.Layout `group:"Problem" enum:"auto,rows,columns" default:"auto" help:"Which way the signals of --y run: auto, rows or columns."`
	Missing bool             `group:"Problem" help:"NaN or an empty cell in --y is a sample that was not measured."`
	Offset  string           `group:"Problem" enum:"auto,none,constant,drift" default:"auto" help:"Fit a baseline to each y: none, constant or drift. auto fits what it finds, but with --lambda only warns."`

	Penalty     string   `group:"Objective" placeholder:"NAME" help:"l1 (the default), hard, log, garrote, lp, rational, p-shrink, smooth-hard, firm or scad."`
	Lambda      *float64 `group:"Objective" xor:"level" placeholder:"V" help:"The penalty's threshold λ."`
	Sigma       *float64 `group:"Objective" xor:"level" placeholder:"V" help:"Standard deviation of the noise, which sets λ = 3σ‖h‖₂. With neither flag, λ comes from cross-validation."`
	Weights     string   `group:"Objective" placeholder:"FILE" help:"A weight ≥ 0 for each coefficient's penalty."`
	NonNegative bool     `group:"Objective" aliases:"nonneg,nonnegative" help:"Require x ≥ 0."`
	Real        bool     `group:"Objective" help:"Require x to be real, though H or y is complex."`
	Columns     string   `group:"Objective" enum:"auto,keep,normalize" default:"auto" help:"normalize penalizes each coefficient times the length of its column, and keep does not. auto does where the lengths are unequal, but with --lambda only warns."`

	shapeFlags `embed:""`

	Solver        solve.Solver `group:"Solver" enum:"auto,ista,fista,iht,admm,mm" default:"auto" help:"auto, ista, fista, iht, admm or mm."`
	Tol           *float64     `group:"Solver" placeholder:"V" help:"Stop when the optimality conditions hold to this share of λ. Default 1e-4."`
	MaxIterations *int         `group:"Solver" aliases:"max-iter" placeholder:"N" help:"Stop after this many iterations. Default 10000."`

	Out    string `group:"Output" required:"" placeholder:"FILE" help:"Where to write x: .npy, .npz, .mat, .csv, .tsv or .txt."`
	Plot   string `group:"Output" placeholder:"FILE" help:"Plot the cost history and the optimality conditions, as .svg or .png."`
	Signal int    `group:"Output" default:"1" help:"The signal to plot, counted from 1."`
	JSON   bool   `group:"Output" name:"json" help:"Print the report as JSON, with figures for each signal."`
}

func (*solveCmd) Help() string {
	return `Minimizes ½‖y − Hx‖² + Σ wₙP(xₙ) for each signal, and reports how well the result meets the optimality conditions.

Examples:

    splista solve --matrix H.npy --y Y.npy --lambda 0.008 --out X.npy
    splista solve --kernel h.csv --y y.csv --sigma 0.03 --penalty garrote --out x.csv --plot check.png`
}

func (c *solveCmd) Run(ctx context.Context, e *env) error {
	choice := solvecmd.Choice{
		Name: c.penalty(), Shape: c.shape(), Lambda: c.Lambda, Sigma: c.Sigma, Offset: c.Offset, Columns: c.Columns,
		Note: e.note, Warn: e.warn, Progress: showTrials(e),
	}
	if err := cmp.Or(choice.Check(), c.checkFlags(), c.checkOutputs()); err != nil {
		return err
	}
	files := solvecmd.Files{Matrix: c.Matrix, Kernel: c.Kernel, Y: c.Y, Weights: c.Weights, Mode: c.Mode, Layout: c.Layout, Missing: c.Missing, Real: c.Real || c.NonNegative}
	problem, form, err := files.Read(e.note)
	if err != nil {
		return err
	}
	if signals, _ := problem.Y.Dims(); c.Signal < 1 || c.Signal > signals {
		return fault.Inputf("--signal is %d, but %s holds signals 1 to %d", c.Signal, c.Y, signals)
	}
	problem.NonNegative = c.NonNegative
	var lambda float64
	if problem, lambda, err = choice.Complete(ctx, problem); err != nil {
		return err
	}
	var costs []float64
	settings := c.settings(e, problem, &costs)
	result, err := solve.Minimize(ctx, problem, settings)
	if err != nil {
		return err
	}
	if result.Count(solve.Diverged) > 0 {
		return fmt.Errorf("%s overflowed, so nothing was written; rescale H and y to nearer 1", result.Solver)
	}
	if err := arrayfile.Write(c.Out, form.Array(blockop.Crop(problem.Operator, result.X))); err != nil {
		return err
	}
	if c.Plot != "" { // the result is reported even if this fails
		err = solvecmd.Plot(c.Plot, problem, result, c.Signal-1, costs)
	}
	warnAboutSolution(e, result, settings)
	return cmp.Or(err, c.report(e, problem, lambda, result))
}

func (c *solveCmd) penalty() string {
	if c.Solver == solve.IHT {
		return cmp.Or(c.Penalty, "hard")
	}
	return cmp.Or(c.Penalty, "l1")
}

func (c *solveCmd) checkFlags() error {
	switch {
	case c.Sigma != nil && !(*c.Sigma > 0 && *c.Sigma <= math.MaxFloat64):
		return fault.Inputf("--sigma is %g, but must be positive and finite; for data without noise leave it out, or give a small --lambda", *c.Sigma)
	case c.Tol != nil && !(*c.Tol > 0 && *c.Tol <= math.MaxFloat64):
		return fault.Inputf("--tol is %g, but must be positive and finite", *c.Tol)
	case c.MaxIterations != nil && *c.MaxIterations < 1:
		return fault.Inputf("--max-iterations is %d, but must be at least 1", *c.MaxIterations)
	case c.Solver == solve.IHT && c.penalty() != "hard":
		return fault.Inputf("--solver iht needs the hard penalty; --solver ista is the same iteration for %s", c.penalty())
	case c.Signal != 1 && c.Plot == "":
		return fault.Inputf("--signal picks the signal to plot; give it with --plot")
	case c.Matrix != "" && c.Mode != linop.Full:
		return fault.Inputf("--mode describes a convolution; give it with --kernel, not --matrix")
	}
	return nil
}

func (c *solveCmd) checkOutputs() error {
	inputs := []string{cmp.Or(c.Matrix, c.Kernel), c.Y}
	if c.Weights != "" {
		inputs = append(inputs, c.Weights)
	}
	if err := arrayfile.CheckOutput(c.Out, inputs...); err != nil || c.Plot == "" {
		return err
	}
	return cmp.Or(chart.CheckPath(c.Plot), safefile.CheckOutput(c.Plot, inputs...))
}

// showTrials counts the values of λ that cross-validation tries.
func showTrials(e *env) func(lambda float64) {
	trials, last := 0, 0.0
	return func(lambda float64) {
		if lambda != last {
			trials, last = trials+1, lambda
		}
		e.progress("choosing λ", trials, 0, fmt.Sprintf("at %.3g", lambda))
	}
}

// settings also arranges for the costs of the plotted signal to be kept.
func (c *solveCmd) settings(e *env, problem solve.Problem, costs *[]float64) solve.Settings {
	signals, _ := problem.Y.Dims()
	settings := solve.Settings{
		Tolerance:     *cmp.Or(c.Tol, new(solve.DefaultTolerance)),
		MaxIterations: *cmp.Or(c.MaxIterations, new(solve.DefaultMaxIterations)),
		Progress: func(done, iteration int) {
			if signals == 1 {
				e.progress("iteration", iteration, 0, "")
			} else {
				e.progress("solving", done, signals, "")
			}
		},
	}
	if c.Solver != "auto" {
		settings.Solver = c.Solver
	}
	if c.Plot != "" {
		settings.Record = func(signal, _ int, cost float64) {
			if signal == c.Signal-1 {
				*costs = append(*costs, cost)
			}
		}
	}
	return settings
}
