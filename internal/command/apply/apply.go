// Package apply runs a model over a file of measurements, or a folder of them.
package apply

import (
	"cmp"
	"context"
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/restore"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// Job names the files of one run. None of its functions may be nil.
type Job struct {
	Model     *unroll.Model
	ModelPath string   // for messages
	Y, Out    string   // arrayfile specs, or folders; Y may be a glob
	Keep      []string // files besides the inputs that no output may replace
	Layout    arrayfile.Layout
	// Restorer, if not nil, is the model's from a job with the same options, with all that it has prepared.
	Restorer *restore.Restorer

	Sigma   float64 // of the noise; 0 if it is not known
	Mask    string  // the spec of a mask to use instead of the model's own
	Shifted *bool   // k-space and its mask have the zero frequency in the middle; nil if not known
	Centred bool    // k-space is that of ifftshift(x)
	Norm    Norm    // of k-space

	Missing  bool   // NaN in Y is a sample that was not measured
	Offset   string // constant or drift for a baseline to take out of each measurement
	NoRescue bool

	// Instead, if not nil, recovers the signals in place of the model.
	Instead func(ctx context.Context, op linop.Operator, y *mat.Dense) (*mat.Dense, error)

	Note     func(string) // what was skipped or assumed
	Warn     func(string) // why the result may be poor
	Progress func(done, total int)
}

// runner is a job under way.
type runner struct {
	Job
	network  unroll.Network
	restorer *restore.Restorer
	mask     *arrayfile.Mask // as read
}

// Run writes what is recovered from each file, and returns what that was, as in
// "x.png: 1 image of 512×512". An output is whole or as it was. A file of a folder
// that cannot be used does not stop the others, so there may be both a summary and
// an error.
func Run(ctx context.Context, j Job) (summary string, err error) {
	r := &runner{Job: j, network: j.Model.Network(), restorer: cmp.Or(j.Restorer, restore.New(j.Model))}
	r.restorer.Instead = j.Instead
	if err := r.prepare(); err != nil {
		return "", err
	}
	if arrayfile.Many(j.Y) || isFolder(j.Out) {
		return r.folder(ctx)
	}
	if err := j.CheckOutput(); err != nil {
		return "", err
	}
	return r.file(ctx, j.Y, j.Out)
}

// CheckOutput refuses an Out that Run could not or must not write. It needs no model.
func (j Job) CheckOutput() error {
	if arrayfile.Many(j.Y) || isFolder(j.Out) {
		_, _, err := j.planFolder(nil)
		return err
	}
	return arrayfile.CheckShapedOutput(j.Out, append(j.Keep, j.Y, j.Mask)...)
}

func (r *runner) prepare() error {
	m, _ := r.network.Operator.Dims()
	r.restorer.Handling = unroll.Handling{
		Missing: r.Missing && !r.restorer.FillsGaps(), NoRescue: r.NoRescue,
		Baseline: map[string]int{"constant": 1, "drift": noise.DriftTerms(m)}[r.Offset],
	}
	switch _, high := r.restorer.Served(); {
	case r.Sigma < 0 || !numeric.Finite(r.Sigma):
		return fault.Inputf("--sigma must be positive, not %g", r.Sigma)
	case r.Sigma > 0 && high == 0:
		return fault.Inputf("--sigma: %s was trained without noise, or does not record its level; leave the flag out, or train with noise.sigma", r.ModelPath)
	case ability.Of(r.network.Operator).Complex.Y && (r.Shifted != nil || r.Norm == Ortho || r.Norm == Backward):
		return fault.Inputf("--shifted, --centred and --norm describe the k-space of real images, and %s takes complex measurements as its operator gives them; leave them out", r.ModelPath)
	case !r.isFourier() && (r.Shifted != nil || r.Norm == Ortho || r.Norm == Backward):
		return fault.Inputf("--shifted, --centred and --norm describe k-space, and %s was not trained on part of the DFT; leave them out", r.ModelPath)
	case r.Mask == "":
		return nil
	}
	mask, err := arrayfile.ReadMask(r.Mask, r.Note)
	if err == nil {
		r.mask, err = &mask, r.restorer.SetMask(mask)
	}
	if err != nil {
		return fmt.Errorf("--mask: %w", err)
	}
	return nil
}

func (r *runner) isFourier() bool { return ability.Of(r.network.Operator).Frequencies != nil }

func (r *runner) onImages() bool { return linop.ShapeOf(r.network.Operator).Rows > 1 }

func (r *runner) file(ctx context.Context, y, out string) (string, error) {
	summary, err := r.route(ctx, y, out)
	if err != nil && ctx.Err() == nil && !r.takesGaps() && hasGaps(y) {
		err = fmt.Errorf("%w, or give --missing if it was not measured", err)
	}
	return summary, err
}

// route chooses how to read y, from its header and what the model measures.
func (r *runner) route(ctx context.Context, y, out string) (string, error) {
	header, err := arrayfile.Peek(y)
	if err != nil {
		return "", err
	}
	measured, picture := linop.MeasuredShape(r.restorer.Operator())
	switch {
	case header.Medium != arrayfile.Numbers && ability.Of(r.network.Operator).Complex.Y:
		return "", fault.Inputf("%s is a picture or a recording, but %s takes complex measurements, in an array", y, r.ModelPath)
	case header.Medium == arrayfile.Picture && !picture:
		return "", fault.Inputf("%s is a picture, but %s takes %s", y, r.ModelPath, r.takes())
	case header.Medium != arrayfile.Picture && arrayfile.MediumOf(out) == arrayfile.Picture && !r.onImages():
		return "", fault.Inputf("%s: the model recovers 1-D signals, which make no picture; write an array, such as a .npy file", out)
	case header.Medium != arrayfile.Sound && arrayfile.MediumOf(out) == arrayfile.Sound:
		return "", fault.Inputf("%s: a WAV file needs a sample rate, which only a WAV input gives; write a .npy file", out)
	case r.isFourier():
		return r.kspace(ctx, y, out)
	case header.Medium != arrayfile.Numbers:
		return r.shaped(ctx, y, out)
	case !picture || !r.onImages() || r.Layout == arrayfile.Rows || r.Layout == arrayfile.Columns:
		return r.stream(ctx, y, out)
	case len(header.Shape.Squeezed()) == 1 && header.Shape.Len() == measured.Len(): // one flattened image
		return r.stream(ctx, y, out)
	}
	return r.shaped(ctx, y, out)
}

func (r *runner) takes() string {
	if r.isFourier() {
		return "complex k-space, in an array"
	}
	m, _ := r.network.Operator.Dims()
	return fmt.Sprintf("vectors of %d measurements, in an array", m)
}

func count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprintf("%d %s", n, noun)
}
