package apply

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/command/mri"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

// Norm is the scale of a DFT, by NumPy's name for it. Any other value means the
// one that suits the model.
type Norm string

// The scales.
const (
	Ortho    Norm = "ortho"    // divided by √N, as the model's operator is
	Backward Norm = "backward" // not divided, as fft2 is by default
)

// kspace recovers real signals from their DFTs, of which only the samples in the
// mask count.
func (r *runner) kspace(ctx context.Context, y, out string) (string, error) {
	stack, err := arrayfile.Allow{Complex: true, Gaps: true}.ReadShaped(y, r.Note)
	if err != nil {
		return "", err
	}
	m, _ := r.restorer.Operator().Dims()
	if s := stack.Signals[0]; !stack.Complex {
		if len(stack.Signals) == 1 && (s.Cols == m || s.Rows == m) { // as the operator gives them
			return r.stream(ctx, y, out)
		}
		return "", fault.Inputf("%s is real, but %s takes %s; give the output of fft2, not the image or a magnitude", y, r.ModelPath, r.takes())
	}
	scans, err := r.scans(stack.Signals, y)
	if err != nil {
		return "", err
	}
	if err := r.unshift(scans, y); err != nil {
		return "", err
	}
	signals, err := r.samples(scans, y)
	if err != nil {
		return "", err
	}
	scale := r.scale(signals, y)
	for _, s := range signals {
		floats.Scale(scale, s.Channels[0])
	}
	level := func(context.Context, string, []arrayfile.Signal) (float64, error) {
		return r.settle(y, scale*r.Sigma, func() (float64, bool) {
			// Opposite samples of a real image differ by noise alone.
			sigma, _ := scans[0].Asymmetry()
			return scale * sigma, sigma > 0
		}), nil
	}
	summary, err := r.recover(ctx, arrayfile.Stack{Signals: signals}, y, out, level)
	if s := signals[len(signals)/2]; err == nil && s.Rows > 1 && mri.LooksSwapped(mat.NewDense(s.Rows, s.Cols, s.Channels[0])) {
		r.Warn("warning: " + y + ": " + mri.SwappedAdvice(r.Centred) + ".")
	}
	return summary, err
}

// scans returns each DFT of a file. Those of 1-D signals are the rows of its array.
func (r *runner) scans(signals []arrayfile.Signal, y string) ([]*mri.Scan, error) {
	shape := linop.ShapeOf(r.restorer.Operator())
	var scans []*mri.Scan
	for _, s := range signals {
		if s.Cols != shape.Cols || s.Rows != shape.Rows && r.onImages() {
			return nil, fault.Inputf("%s: the k-space is %v, but the mask is %v; give one of its size with --mask", y, linop.Shape{Rows: s.Rows, Cols: s.Cols}, shape)
		}
		values := make([]complex128, len(s.Channels[0]))
		for i := range values {
			values[i] = complex(s.Channels[0][i], s.Channels[1][i])
		}
		for one := range slices.Chunk(values, shape.Len()) {
			scans = append(scans, &mri.Scan{Rows: shape.Rows, Cols: shape.Cols, KSpace: one})
		}
	}
	return scans, nil
}

// unshift moves the zero frequency of the scans, and of the user's mask, to the
// first place, and gives each scan its mask.
func (r *runner) unshift(scans []*mri.Scan, y string) error {
	first := *scans[0]
	first.Mask = make([]bool, len(first.KSpace))
	for i, v := range first.KSpace {
		first.Mask[i] = !cmplx.IsNaN(v)
	}
	judged := r.onImages() // which are strongest at low frequencies
	shifted := r.Shifted != nil && *r.Shifted
	if r.Shifted == nil && judged && first.LooksShifted() {
		shifted = true
		r.Note(y + ": the k-space is strongest in the middle, so it is taken to be fftshifted")
	}
	if r.mask != nil {
		mask := *r.mask
		if shifted {
			mask.Keep = arrayfile.Unshift(mask.Keep, mask.Cols)
		}
		if !slices.Equal(mask.Keep, ability.Of(r.restorer.Operator()).Frequencies) {
			if err := r.restorer.SetMask(mask); err != nil {
				return err
			}
		}
	}
	for _, s := range scans {
		if s.Mask = ability.Of(r.restorer.Operator()).Frequencies; shifted {
			s.KSpace = arrayfile.Unshift(s.KSpace, s.Cols)
		}
		if r.Centred {
			s.Centre()
		}
	}
	if judged && scans[0].LooksShifted() {
		r.Warn(fmt.Sprintf("warning: %s is strongest at the highest frequencies; try --shifted=%t.", y, !shifted))
	} else if scans[0].MaskLooksWrong() {
		r.Warn("warning: " + y + " is 0 at many places that the mask calls measured; give the mask that it was measured with as --mask, shifted as it is.")
	}
	return nil
}

// samples returns what the operator would give for each scan, but for the scale.
func (r *runner) samples(scans []*mri.Scan, y string) ([]arrayfile.Signal, error) {
	signals := make([]arrayfile.Signal, len(scans))
	for k, s := range scans {
		var kept []float64
		for i, v := range s.KSpace {
			if s.Mask[i] {
				kept = append(kept, real(v), imag(v))
			}
		}
		if floats.HasNaN(kept) {
			return nil, fault.Inputf("%s is NaN at places that the mask calls measured; give the mask that it was measured with as --mask", y)
		}
		signals[k] = arrayfile.Signal{Rows: 1, Cols: len(kept), Channels: [][]float64{kept}}
	}
	return signals, nil
}

// scale returns the factor that makes the samples those of an orthonormal DFT.
// The two conventions differ by √N, so where none was named, the one that is nearer
// to the size of the training signals is taken. Sizes are compared as energy for
// each pixel, which hardly depends on the mask.
func (r *runner) scale(signals []arrayfile.Signal, y string) float64 {
	const shortest = 64 // below this √N tells too little
	_, n := r.restorer.Operator().Dims()
	root := math.Sqrt(float64(n))
	switch {
	case r.Norm == Ortho:
		return 1
	case r.Norm == Backward:
		return 1 / root
	}
	var norm float64
	for _, s := range signals {
		norm = math.Hypot(norm, floats.Norm(s.Channels[0], 2))
	}
	ownM, ownN := r.network.Operator.Dims()
	trained := r.network.MeasurementRMS * math.Sqrt(float64(ownM)/float64(ownN))
	if ratio := norm / math.Sqrt(float64(len(signals)*n)) / trained; n >= shortest && ratio > math.Sqrt(root) {
		r.Note(fmt.Sprintf("%s: by its size this is an unnormalized DFT, as fft2 gives, so it is divided by √N = %.4g (--norm sets the scale)", y, root))
		return 1 / root
	}
	r.Note(y + `: taking this for an orthonormal DFT, as fft2(x, norm="ortho") gives (--norm sets the scale)`)
	return 1
}
