package recovery

import (
	"cmp"
	"context"
	"math"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/blockop"
	solvecmd "github.com/splista/splista/internal/command/solve"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/solve"
)

// noise returns the σ with which examples are to be measured.
func (j Job) noise(ctx context.Context, in input) (sigma float64, err error) {
	switch {
	case j.Sigma != nil:
		return *j.Sigma, nil
	case j.Mask != "":
		j.Note("Taking the known samples to be exact. If they are noisy, give --sigma.")
		return 0, nil
	case in.complex && j.Kernel == "":
		return 0, fault.Inputf("the noise in complex signals is not estimated beside examples; give --sigma, or leave out --like")
	case j.Matrix != "" || in.complex:
		return j.noiseBehindMatrix(ctx, in.files[0])
	}
	planes, err := j.planes(in)
	if err != nil {
		return 0, err
	}
	sigma = noise.Median(len(planes), func(i int) (linop.Operator, []float64) {
		return linop.NewIdentity(planes[i].shape), planes[i].values
	})
	if sigma == 0 && j.Kernel == "" {
		return 0, fault.Inputf("found no noise in %s, so there is nothing to remove; if there is some, give --sigma", j.Y)
	}
	return sigma, nil
}

// foreignRange returns the range of arrays that do not run from about 0 to 1, or zero.
func (j Job) foreignRange(in input) (float64, error) {
	const narrowest, widest = 0.25, 4 // which leaves room for noise
	if in.medium != arrayfile.Numbers {
		return 0, nil
	}
	planes, err := j.planes(in)
	low, high := math.Inf(1), math.Inf(-1)
	for _, p := range planes {
		for _, v := range p.values {
			if !math.IsNaN(v) {
				low, high = min(low, v), max(high, v)
			}
		}
	}
	if span := high - low; span > 0 && (span < narrowest || span > widest) {
		return span, err
	}
	return 0, err
}

// A plane is one channel of an image, or a 1-D signal.
type plane struct {
	shape  linop.Shape
	values []float64
}

// planes reads the first few files.
func (j Job) planes(in input) (all []plane, err error) {
	const most = 5
	for _, file := range in.files[:min(len(in.files), most)] {
		if !in.images && in.medium == arrayfile.Numbers {
			y, _, err := arrayfile.ReadSignals(file, arrayfile.Expect{Layout: j.Layout}, func(string) {})
			if err != nil {
				return nil, err
			}
			for i := range y.RawMatrix().Rows {
				all = append(all, plane{linop.Shape{Rows: 1, Cols: y.RawMatrix().Cols}, y.RawRowView(i)})
			}
			continue
		}
		stack, err := arrayfile.Allow{Gaps: j.Mask != ""}.ReadShaped(file, func(string) {})
		if err != nil {
			return nil, err
		}
		for _, s := range stack.Signals {
			for _, channel := range s.Channels {
				all = append(all, plane{linop.Shape{Rows: s.Rows, Cols: s.Cols}, channel})
			}
		}
	}
	return all, nil
}

// noiseBehindMatrix is what LASSO leaves, on samples or in the DCT. For signals
// that are sparse in neither, that is too high.
func (j Job) noiseBehindMatrix(ctx context.Context, file string) (float64, error) {
	problem, _, err := solvecmd.Files{Matrix: j.Matrix, Kernel: j.Kernel, Mode: cmp.Or(j.Mode, linop.Full), Y: file, Layout: j.Layout}.Read(func(string) {})
	if err != nil {
		return 0, err
	}
	least, trials := math.Inf(1), 0
	for _, op := range []linop.Operator{problem.Operator, linop.Compose(problem.Operator, blockop.DCT(problem.Operator))} {
		problem.Operator = op
		_, sigma, err := solve.CrossValidate(ctx, problem, func(float64) { trials++; j.Progress("finding σ", trials, 0, "") })
		if err != nil {
			return 0, err
		}
		least = min(least, sigma)
	}
	j.Note("The estimate of the noise reads high unless the signals are sparse. Give --sigma if you know it.")
	return least, nil
}
