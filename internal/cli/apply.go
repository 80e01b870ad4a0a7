package cli

import (
	"context"
	"path/filepath"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/command/apply"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/rundir"
)

type applyCmd struct {
	Model  string           `arg:"" name:"run" help:"A run folder, or its model.npz."`
	Y      string           `name:"y" required:"" placeholder:"FILE|FOLDER" help:"The measurements: an array (.npy, .npz, .mat or text), a picture (PNG, JPEG or TIFF), a WAV file, or a folder or glob of them. FILE:NAME picks one array of several."`
	Out    string           `required:"" placeholder:"FILE|FOLDER" help:"The file for the signals: .npy, .npz, .mat, .csv, .tsv, .txt, .png, .tif or .wav. Or a folder, for a file from each input."`
	Sigma  *float64         `placeholder:"V" help:"Standard deviation of the noise; pictures run from 0 to 1, and recordings from −1 to 1. By default a model trained on a range of noise estimates it for each file."`
	Mask   string           `placeholder:"FILE" help:"For a model of missing samples or of k-space: 1, or white, where a sample was measured."`
	Layout arrayfile.Layout `enum:"auto,rows,columns" default:"auto" help:"Which way the measurements run: rows, columns, or auto for whichever fits."`

	Missing  bool   `help:"NaN or an empty cell in --y is a sample that was not measured."`
	Offset   string `enum:"auto,constant,drift" default:"auto" help:"Take a baseline out of each measurement: constant or drift. auto does so where it makes the network fail."`
	NoRescue bool   `help:"Keep what the network gives, even where that does not fit the measurement."`

	Shifted *bool      `group:"K-space" aliases:"fftshift" help:"The k-space and --mask have the zero frequency in the middle, as after fftshift. By default, as the run's mask had."`
	Centred bool       `group:"K-space" aliases:"centered" help:"The k-space is fftshift(fft2(ifftshift(x))), as in fastMRI and BART. Implies --shifted."`
	Norm    apply.Norm `group:"K-space" enum:"auto,ortho,backward" default:"auto" help:"The scale of the DFT: ortho, backward for that of plain fft2, or auto for whichever suits the model."`
}

func (*applyCmd) Help() string {
	return `A model for denoising, deblurring or missing samples takes signals of any size. Results keep the input's layout, bit depth, colour and sample rate. Rows of a .npy or text file may be more than memory holds.

Example:

    splista apply runs/mmse-ista --y Y.npy --out recovered.npy
    splista apply runs/mmse-ista --y data.mat:Y --out recovered.mat:X
    splista apply runs/denoise --y noisy/ --out clean/
    splista apply runs/inpaint --y torn.png --mask known.png --out whole.png`
}

func (c *applyCmd) Run(ctx context.Context, e *env) error {
	if c.Sigma != nil && *c.Sigma == 0 {
		return fault.Inputf("--sigma must be positive, not 0")
	}
	path, err := rundir.FindModel(c.Model)
	if err != nil {
		return err
	}
	model, restorer, err := e.models.open(path, *c)
	if err != nil {
		return err
	}
	summary, err := apply.Run(ctx, apply.Job{
		Model: model, Restorer: restorer, ModelPath: path, Y: c.Y, Out: c.Out, Keep: rundir.RunFiles(path), Layout: c.Layout,
		Missing: c.Missing, Offset: c.Offset, NoRescue: c.NoRescue,
		Sigma: orZero(c.Sigma), Mask: c.Mask, Shifted: c.shifted(path), Centred: c.Centred, Norm: c.Norm, Note: e.note, Warn: e.warn,
		Progress: func(done, total int) { e.progress("Recovering signals", done, total, "") },
	})
	if summary != "" {
		e.printf("Wrote %s.\n", summary)
	}
	return err
}

// shifted follows the flags, and else the config of the run, if there is one.
func (c *applyCmd) shifted(model string) *bool {
	if _, config, err := rundir.Folder(filepath.Dir(model)).Config(); c.Shifted == nil && (c.Centred || err == nil && config.Operator.Shifted) {
		return new(true)
	}
	return c.Shifted
}
