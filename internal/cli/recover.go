package cli

import (
	"context"
	"math"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/command/recovery"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
)

type recoverCmd struct {
	Y   string `name:"y" required:"" placeholder:"FILE|FOLDER" help:"The measurements: an array, a picture, a WAV file, or a folder or glob of them."`
	Out string `required:"" placeholder:"FILE|FOLDER" help:"The file for the signals, or a folder for a file from each input."`

	Matrix string           `group:"Problem" xor:"operator" placeholder:"FILE" help:"The M×N matrix H."`
	Kernel string           `group:"Problem" xor:"operator" placeholder:"FILE" help:"The impulse response of a filter, or the point spread function of a blur."`
	Mask   string           `group:"Problem" xor:"operator" placeholder:"FILE" help:"1, or white, where a sample is known."`
	Mode   linop.Mode       `group:"Problem" enum:"auto,full,same,causal,circular,open" default:"auto" help:"Which samples of a convolution y holds: full, same, causal, circular or open. By default full, and for images open."`
	Sigma  *float64         `group:"Problem" placeholder:"V" help:"Standard deviation of the noise; pictures run from 0 to 1. By default it is estimated, and with --mask it is 0."`
	Layout arrayfile.Layout `group:"Problem" enum:"auto,rows,columns" default:"auto" help:"Which way 1-D signals run in an array: rows or columns."`

	Like   string       `group:"Learning" placeholder:"EXAMPLES" help:"Clean signals like those that were measured: a file, folder or glob."`
	Effort learn.Effort `group:"Learning" enum:"quick,normal,thorough" default:"quick" help:"The work spent on learned filters: quick, normal or thorough."`
	Save   string       `group:"Learning" placeholder:"RUN" help:"Keep the model and its report in this folder, for \"splista apply\"."`
}

func (*recoverCmd) Help() string {
	return `This is train and apply with no config. With no --matrix, --kernel or --mask it removes noise. It learns from the examples given by --like, else from the measurements themselves, else, for images, from synthetic ones. Without examples, signals behind a matrix or a 1-D filter must be sparse.

Examples:

    splista recover --y Y.npy --matrix H.npy --out X.npy
    splista recover --y noisy.png --out clean.png
    splista recover --y blurred.png --kernel psf.npy --out sharp.png
    splista recover --y torn.png --mask known.png --like photos/ --out whole.png`
}

func (c *recoverCmd) Run(ctx context.Context, e *env) error {
	switch {
	case c.Sigma != nil && !(*c.Sigma >= 0 && *c.Sigma <= math.MaxFloat64):
		return fault.Inputf("--sigma is %g, but must be zero or positive, and finite", *c.Sigma)
	case c.Mode != "auto" && c.Kernel == "":
		return fault.Inputf("--mode describes a convolution; give it with --kernel")
	case c.Mode == "auto":
		c.Mode = ""
	}
	summary, err := recovery.Run(ctx, recovery.Job{
		Y: c.Y, Out: c.Out, Matrix: c.Matrix, Kernel: c.Kernel, Mask: c.Mask, Mode: c.Mode, Sigma: c.Sigma, Layout: c.Layout,
		Like: c.Like, Effort: c.Effort, Save: c.Save, Note: e.note, Warn: e.warn, Progress: e.progress,
	})
	if summary != "" {
		if c.Save != "" {
			noteSaved(e, c.Save)
		}
		e.printf("Wrote %s.\n", summary)
	}
	return err
}
