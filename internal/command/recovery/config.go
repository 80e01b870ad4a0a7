package recovery

import (
	"context"
	"fmt"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

// fewestPixels is the least that a denoiser learns more from than from dead leaves.
const fewestPixels = 1 << 16

// content is what a file holds: count signals of one shape.
type content struct {
	medium  arrayfile.Medium
	shape   linop.Shape
	count   int
	complex bool
}

func look(file string) (content, error) {
	stack, err := arrayfile.Allow{Gaps: true, Complex: true}.ReadShaped(file, func(string) {})
	if err != nil {
		return content{}, err
	}
	s := stack.Signals[0]
	return content{s.Medium, linop.Shape{Rows: s.Rows, Cols: s.Cols}, len(stack.Signals), stack.Complex}, nil
}

// input is the measurements, with the content of their first file.
type input struct {
	files []string
	content
	images bool
	// white is the range of an array that is to be learned from dead leaves, if it is
	// far from theirs, and else zero.
	white float64
}

// inspect tells images from 1-D signals. A 2-D array is one image, unless the
// operator or the layout says that it holds rows.
func (j Job) inspect() (in input, err error) {
	const smallestImage = 16
	if in.files, err = arrayfile.List(j.Y, nil); err != nil {
		return in, err
	}
	if j.Matrix != "" {
		if arrayfile.MediumOf(in.files[0]) == arrayfile.Picture {
			return in, fault.Inputf("%s is a picture, but a matrix gives vectors of measurements, in an array", j.Y)
		}
		return in, nil
	}
	if in.content, err = look(in.files[0]); err != nil {
		return in, err
	}
	switch {
	case in.medium == arrayfile.Sound || in.complex:
	case in.medium == arrayfile.Picture || in.count > 1:
		in.images = true
	case j.Kernel != "" || j.Mask != "":
		pattern, err := look(j.Kernel + j.Mask)
		if err != nil {
			return in, err
		}
		in.images = pattern.shape.Rows > 1
	case j.Layout == arrayfile.Auto && min(in.shape.Rows, in.shape.Cols) >= smallestImage:
		in.images = true
		j.notef("Taking %s for an image of %v. If it holds 1-D signals, add --layout rows or --layout columns.", in.files[0], in.shape)
	}
	return in, nil
}

// config says what it will learn from.
func (j Job) config(ctx context.Context, in *input) (*config.Document, error) {
	keys, err := j.operatorKeys()
	if err != nil {
		return nil, err
	}
	keys = append(keys, fmt.Sprint("training.effort=", j.Effort), fmt.Sprint("signals.layout=", j.Layout))
	denoising, alone := j.Matrix+j.Kernel+j.Mask == "", false
	switch {
	case j.Like != "":
		j.notef("Learning from the examples in %s.", j.Like)
		keys = append(keys, fmt.Sprintf("signals.file=%q", j.Like))
	case in.images && !(denoising && len(in.files)*in.count*in.shape.Len() >= fewestPixels):
		j.Note("Learning from dead leaves, which are synthetic images. Examples given by --like would do better.")
		keys = append(keys, "signals.kind="+string(config.DeadLeaves))
		if in.white, err = j.foreignRange(*in); err != nil {
			return nil, err
		}
	case j.Mask != "":
		return nil, fault.Inputf("1-D measurements say nothing of the samples that a mask leaves out; give examples of whole signals with --like")
	default:
		j.Note("Learning from the measurements alone.")
		keys, alone = append(keys, fmt.Sprintf("signals.measurements=%q", j.Y)), true
	}
	if in.images {
		keys = append(keys, "network.kind=filters")
	}
	if keys = append(keys, j.shapeKeys(*in, alone)...); !alone || j.Sigma != nil {
		sigma, err := j.noise(ctx, *in)
		if err != nil {
			return nil, err
		}
		if in.white > 0 {
			const least = 1e-3 // since a model is scaled by its noise
			sigma = max(sigma/in.white, least)
		}
		keys = append(keys, fmt.Sprint("noise.sigma=", sigma))
	}
	doc := &config.Document{Name: "recover"}
	return doc, doc.Set(keys...)
}

// shapeKeys tell training that a plain array is an image, and not rows.
func (j Job) shapeKeys(in input, alone bool) []string {
	spec := j.Like
	if alone {
		spec = j.Y
	}
	if !in.images || spec == "" || arrayfile.Shaped(spec) {
		return nil
	}
	array, err := look(spec)
	if err != nil || array.shape.Rows == 1 { // training says what is wrong
		return nil
	}
	return []string{fmt.Sprintf("signals.shape=[%d, %d]", array.shape.Rows, array.shape.Cols)}
}

func (j Job) operatorKeys() ([]string, error) {
	switch {
	case j.Matrix != "":
		return []string{fmt.Sprintf("operator.file=%q", j.Matrix)}, nil
	case j.Kernel != "":
		return []string{fmt.Sprintf("operator.kernel=%q", j.Kernel), fmt.Sprint("operator.mode=", j.Mode)}, nil
	case j.Mask == "":
		return []string{"operator.kind=identity"}, nil
	}
	// A model for a random mask is trained on small windows, and takes any other.
	// Where little is missing, it still needs gaps to learn on.
	const sparsest, densest = 0.02, 0.5
	mask, err := arrayfile.ReadMask(j.Mask, nil)
	if err != nil {
		return nil, fmt.Errorf("--mask: %w", err)
	}
	known := 0
	for _, keep := range mask.Keep {
		if keep {
			known++
		}
	}
	rate := min(max(float64(known)/float64(len(mask.Keep)), sparsest), densest)
	return []string{"operator.kind=mask", fmt.Sprintf("operator.rate=%.2g", rate)}, nil
}
