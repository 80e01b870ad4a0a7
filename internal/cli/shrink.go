package cli

import (
	"cmp"
	"context"
	"strings"

	"github.com/splista/splista/internal/chart"
	shrinkcmd "github.com/splista/splista/internal/command/shrink"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/shrink"
)

type shrinkCmd struct {
	Sources []string `arg:"" name:"name|table|run" help:"Penalties by name, tables of z and s(z), or run folders."`
	Out     string   `placeholder:"FILE" help:"A plot (.svg, .png) or a table (.csv, .npy, .mat). Without it, only the conditions are printed."`
	Lambda  *float64 `placeholder:"V" help:"λ of the named penalties. Default 1, or what matches the first table or run."`
	Step    *float64 `placeholder:"V" help:"Each shrinkage is the prox of step × penalty. Default 1, or the step of a run or export."`
	Layer   *int     `placeholder:"N" help:"The layer to take from a run or export. Default the last."`
	Filter  *int     `placeholder:"N" help:"The filter to take from a layer of a filters network. Default the first."`
	Column  *int     `placeholder:"N" help:"The column of a table that holds s(z). Default 2."`
	Range   *float64 `placeholder:"V" help:"Cover z from −V to V. Default five thresholds."`
	Points  int      `default:"401" placeholder:"N" help:"Evenly spaced points (default ${default}); thresholds and a file's own samples are added."`

	Shape shapeFlags `embed:""`
}

func (*shrinkCmd) Help() string {
	return `For each shrinkage, says which conditions of Chartrand's theorem hold and what follows for its penalty. The names are ` +
		strings.Join(shrink.Names(), ", ") + `, and soft for l1.

Example:

    splista shrink soft log garrote --lambda 2 --out compare.png
    splista shrink p-shrink --p -0.5 --out table.csv
    splista shrink runs/mmse-ista soft --out learned.svg`
}

func (c *shrinkCmd) Run(_ context.Context, e *env) error {
	if err := c.check(); err != nil {
		return err
	}
	all, err := shrinkcmd.Load(c.Sources, shrinkcmd.Options{
		Lambda: orZero(c.Lambda), Shape: c.Shape.shape(), Step: orZero(c.Step),
		Layer: orZero(c.Layer), Filter: orZero(c.Filter), Column: orZero(c.Column), FindModel: rundir.FindModel, Note: e.note,
	})
	if err != nil {
		return err
	}
	for i, curve := range all {
		if i > 0 {
			e.printf("\n")
		}
		verdict := curve.Conditions.String()
		if curve.NoPenalty != nil {
			verdict = curve.NoPenalty.Error()
		}
		e.printf("%s, at step %.6g\n  %s\n", curve.Label, curve.Step, strings.ReplaceAll(verdict, "\n", "\n  "))
	}
	return c.write(e, all)
}

func (c *shrinkCmd) check() error {
	const maxPoints = 100_000
	if c.Points < 2 || c.Points > maxPoints {
		return fault.Inputf("--points is %d, but must be from 2 to %d", c.Points, maxPoints)
	}
	err := cmp.Or(checkPositive("--lambda", c.Lambda), checkPositive("--step", c.Step), checkPositive("--range", c.Range),
		checkPositive("--layer", c.Layer), checkPositive("--filter", c.Filter), checkPositive("--column", c.Column))
	if err != nil || c.Out == "" {
		return err
	}
	var inputs []string
	for _, source := range c.Sources {
		inputs = append(inputs, rundir.RunFiles(source)...)
	}
	return checkImageOrArray(c.Out, chart.IsImage(c.Out), ".svg or .png", inputs...)
}

func (c *shrinkCmd) write(e *env, all []shrinkcmd.Curve) error {
	grid := shrinkcmd.Grid{Reach: orZero(c.Range), Points: c.Points}
	switch {
	case c.Out == "":
	case chart.IsImage(c.Out):
		if err := shrinkcmd.Plot(c.Out, all, grid); err != nil {
			return err
		}
		e.printf("\nWrote %s.\n", c.Out)
	default:
		columns, err := shrinkcmd.Tabulate(c.Out, all, grid)
		if err != nil {
			return err
		}
		e.printf("\nWrote %s with the columns %s.\n", c.Out, strings.Join(columns, ", "))
	}
	return nil
}
