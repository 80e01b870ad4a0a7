package cli

import (
	"context"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/command/apply"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/unroll"
)

type applyCmd struct {
	Model  string           `arg:"" name:"run" help:"A run folder, or its model.npz."`
	Y      string           `name:"y" required:"" placeholder:"FILE" help:"The measurements: .npy, .npz, .mat or text. FILE:NAME picks one array of several."`
	Out    string           `required:"" placeholder:"FILE" help:"The file for the signals: .npy, .npz, .mat, .csv, .tsv or .txt."`
	Layout arrayfile.Layout `enum:"auto,rows,columns" default:"auto" help:"Which way the measurements run: rows, columns, or auto for whichever fits."`
}

func (*applyCmd) Help() string {
	return `The signals are written in the same layout as the measurements. A .npy or text file may be larger than memory.

Example:

    splista apply runs/mmse-ista --y Y.npy --out recovered.npy
    splista apply runs/mmse-ista --y data.mat:Y --out recovered.mat:X`
}

func (c *applyCmd) Run(ctx context.Context, e *env) error {
	path, err := rundir.FindModel(c.Model)
	if err != nil {
		return err
	}
	if err := arrayfile.CheckOutput(c.Out, append(rundir.RunFiles(path), c.Y)...); err != nil {
		return err
	}
	model, err := unroll.Load(path)
	if err != nil {
		return err
	}
	count, err := apply.Run(ctx, apply.Job{
		Model: model, ModelPath: path, Y: c.Y, Out: c.Out, Layout: c.Layout, Note: e.note, Warn: e.warn,
		Progress: func(done, total int) { e.progress("Recovering signals", done, total, "") },
	})
	if err != nil {
		return err
	}
	_, n := model.Network().Operator.Dims()
	if count == 1 {
		e.printf("Wrote %s: 1 signal of length %d.\n", c.Out, n)
	} else {
		e.printf("Wrote %s: %d signals of length %d.\n", c.Out, count, n)
	}
	return nil
}
