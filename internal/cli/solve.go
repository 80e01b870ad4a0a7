package cli

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/chart"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

type solveCmd struct {
	Matrix string           `group:"Problem" xor:"operator" required:"" placeholder:"FILE" help:"The M×N matrix H."`
	Kernel string           `group:"Problem" xor:"operator" required:"" placeholder:"FILE" help:"The impulse response, if H is a convolution."`
	Mode   linop.Mode       `group:"Problem" enum:"full,same" default:"full" help:"Which samples of the convolution y holds: full or same."`
	Y      string           `group:"Problem" name:"y" required:"" placeholder:"FILE" help:"Measurements of one or many signals."`
	Layout arrayfile.Layout `group:"Problem" enum:"auto,rows,columns" default:"auto" help:"Which way the signals of --y run: auto, rows or columns."`

	Penalty     string   `group:"Objective" placeholder:"NAME" help:"l1 (the default), hard, log, garrote, lp, rational, p-shrink, smooth-hard, firm or scad."`
	Lambda      *float64 `group:"Objective" xor:"level" placeholder:"V" help:"The penalty's threshold λ."`
	Sigma       *float64 `group:"Objective" xor:"level" placeholder:"V" help:"Standard deviation of the noise, which sets λ = 3σ‖h‖₂. With neither flag, λ comes from cross-validation."`
	Weights     string   `group:"Objective" placeholder:"FILE" help:"A weight ≥ 0 for each coefficient's penalty."`
	NonNegative bool     `group:"Objective" aliases:"nonneg,nonnegative" help:"Require x ≥ 0."`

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
	if err := cmp.Or(c.checkNumbers(), c.checkOutputs()); err != nil {
		return err
	}
	problem, form, err := c.read(e)
	if err != nil {
		return err
	}
	if signals, _ := problem.Y.Dims(); c.Signal < 1 || c.Signal > signals {
		return fault.Inputf("--signal is %d, but %s holds signals 1 to %d", c.Signal, c.Y, signals)
	}
	lambda, err := c.lambda(ctx, e, problem)
	if err != nil {
		return err
	}
	if problem.Penalty, err = shrink.New(c.penalty(), lambda, c.shape()); err != nil {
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
	if err := arrayfile.Write(c.Out, form.Array(result.X)); err != nil {
		return err
	}
	if c.Plot != "" {
		if err := chart.Save(c.Plot, costFigure(result.Solver, costs), optimalityFigure(problem, result.X, c.Signal-1)); err != nil {
			return err
		}
	}
	warnAboutSolution(e, result, settings)
	return c.report(e, problem.Penalty, lambda, result)
}

func (c *solveCmd) penalty() string {
	if c.Solver == solve.IHT {
		return cmp.Or(c.Penalty, "hard")
	}
	return cmp.Or(c.Penalty, "l1")
}

func (c *solveCmd) checkNumbers() error {
	switch {
	case c.Sigma != nil && !(*c.Sigma > 0 && *c.Sigma <= math.MaxFloat64):
		return fault.Inputf("--sigma is %g, but must be positive and finite; for data without noise leave it out, or give a small --lambda", *c.Sigma)
	case c.Tol != nil && !(*c.Tol > 0 && *c.Tol <= math.MaxFloat64):
		return fault.Inputf("--tol is %g, but must be positive and finite", *c.Tol)
	case c.MaxIterations != nil && *c.MaxIterations < 1:
		return fault.Inputf("--max-iterations is %d, but must be at least 1", *c.MaxIterations)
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

func (c *solveCmd) read(e *env) (problem solve.Problem, form arrayfile.Form, err error) {
	read := c.readConvolution
	if c.Matrix != "" {
		read = c.readMatrix
	}
	if problem.Operator, problem.Y, form, err = read(e); err != nil {
		return problem, form, err
	}
	problem.NonNegative = c.NonNegative
	if c.Weights != "" {
		_, n := problem.Operator.Dims()
		problem.Weights, err = c.readWeights(e, n)
	}
	return problem, form, err
}

func (c *solveCmd) readMatrix(e *env) (linop.Operator, *mat.Dense, arrayfile.Form, error) {
	h, err := arrayfile.Read(c.Matrix, e.note)
	if err != nil {
		return nil, nil, arrayfile.Form{}, err
	}
	op, err := linop.NewDense(h.Dense())
	if err != nil {
		return nil, nil, arrayfile.Form{}, fmt.Errorf("%s: %w", c.Matrix, err)
	}
	m, _ := op.Dims()
	y, form, err := arrayfile.ReadSignals(c.Y, arrayfile.Expect{Length: m, From: h.String(), Layout: c.Layout}, e.note)
	return op, y, form, err
}

// readConvolution takes the signal's length from that of the measurements.
func (c *solveCmd) readConvolution(e *env) (linop.Operator, *mat.Dense, arrayfile.Form, error) {
	taps, err := arrayfile.ReadVector(c.Kernel, e.note)
	if err != nil {
		return nil, nil, arrayfile.Form{}, err
	}
	y, form, err := arrayfile.ReadSignals(c.Y, arrayfile.Expect{Layout: c.Layout}, e.note)
	if err != nil {
		return nil, nil, form, err
	}
	_, n := y.Dims()
	if c.Mode == linop.Full {
		if n < len(taps) {
			return nil, nil, form, fault.Inputf("%s has signals of %d samples, fewer than the %d of the kernel %s; try --layout columns or --mode same",
				c.Y, n, len(taps), c.Kernel)
		}
		n -= len(taps) - 1
	}
	op, err := linop.NewConvolution(taps, n, c.Mode)
	return op, y, form, err
}

func (c *solveCmd) readWeights(e *env, n int) ([]float64, error) {
	weights, err := arrayfile.ReadVector(c.Weights, e.note)
	switch {
	case err != nil:
		return nil, err
	case len(weights) != n:
		return nil, fault.Inputf("%s holds %d weights, but x has %d coefficients for %s; give one for each", c.Weights, len(weights), n, cmp.Or(c.Matrix, c.Kernel))
	case floats.Min(weights) < 0:
		return nil, fault.Inputf("%s: weight %d is %g, but weights must be at least 0", c.Weights, floats.MinIdx(weights)+1, floats.Min(weights))
	}
	return weights, nil
}

func (c *solveCmd) lambda(ctx context.Context, e *env, problem solve.Problem) (float64, error) {
	switch {
	case c.Lambda != nil:
		return *c.Lambda, nil
	case c.Sigma != nil:
		return solve.ThreeSigma(problem.Operator, *c.Sigma), nil
	}
	// Find a misspelt penalty before the search rather than after it.
	if _, err := shrink.New(c.penalty(), 0, c.shape()); err != nil {
		return 0, err
	}
	e.progress("choosing λ", 0, 0, "")
	lambda, sigma, err := solve.CrossValidate(ctx, problem)
	if err != nil {
		return 0, err
	}
	if name := c.penalty(); name != "l1" && name != "soft" {
		lambda = solve.ThreeSigma(problem.Operator, sigma)
	}
	e.notef("no --lambda or --sigma: cross-validation puts the noise at σ ≈ %.3g, and λ at %.3g", sigma, lambda)
	return lambda, nil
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
