package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/splista/splista/internal/command/export"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/unroll"
)

type exportCmd struct {
	Model     string  `arg:"" name:"run" help:"A run folder, or its model.npz."`
	Out       string  `required:"" placeholder:"FILE" help:"The file to write: .csv, .npy, .json or .h (C)."`
	Layer     int     `placeholder:"N" help:"Write only this layer, counted from 1."`
	Tolerance float64 `default:"0.001" placeholder:"V" help:"Largest error of straight lines between rows, as a share of the threshold (default ${default})."`
}

func (*exportCmd) Help() string {
	return `A table has the columns z, phi, dphi, the numbers that go with each layer, and the penalty if the shrinkage has one. The C header needs no library and has a function that evaluates the shrinkage. A filters network has a table for each filter; beside NAME.csv or NAME.npy its taps go to NAME-filters.csv or NAME-filters.npy.

Example:

    splista export runs/mmse-ista --out table.csv
    splista export runs/mmse-ista --out shrinkage.h`
}

func (c *exportCmd) Run(ctx context.Context, e *env) error {
	path, err := rundir.FindModel(c.Model)
	if err != nil {
		return err
	}
	if err := safefile.CheckOutput(c.Out, rundir.RunFiles(path)...); err != nil {
		return err
	}
	model, err := unroll.Load(path)
	if err != nil {
		return err
	}
	network := model.Network()
	taps := export.TapsPath(c.Out, network)
	if taps != "" {
		if err := safefile.CheckOutput(taps, rundir.RunFiles(path)...); err != nil {
			return err
		}
	}
	summary, err := export.Write(ctx, c.Out, network, export.Options{Layer: c.Layer, Tolerance: c.Tolerance})
	if err != nil {
		return err
	}
	tables := "one table"
	if summary.Tables > 1 {
		tables = fmt.Sprintf("%d tables, one for each %s", summary.Tables, summary.Each)
	}
	e.printf("Wrote %s: %d points in %s.\n", c.Out, summary.Points, tables)
	if summary.Columns != nil {
		e.printf("Columns: %s\n", strings.Join(summary.Columns, ", "))
	}
	e.printf("Largest error against the spline, with %s interpolation: %.2g\n", summary.Interpolation, summary.MaxError)
	if taps != "" {
		e.printf("Wrote %s: a row for each filter, with its layer, its number and its taps.\n", taps)
	}
	for _, note := range summary.Notes {
		e.note(note)
	}
	return nil
}
