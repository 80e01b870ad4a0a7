package apply

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
)

// scaleLimits returns the factors by which measurements may be smaller or larger
// than in training before a warning. Single sparse signals vary by nearly 3. Pictures
// and recordings vary by more, so for them only other units count, such as 0 to 255
// for 0 to 1. The units of their own files are never wrong, but a model's may be.
func scaleLimits(natural bool, medium arrayfile.Medium, signalRMS float64) (least, most float64) {
	switch {
	case !natural:
		return 1.0 / 3, 3
	case medium == arrayfile.Numbers:
		return 1.0 / 50, 20
	case signalRMS > 1:
		return 1.0 / 20, math.Inf(1)
	}
	return 0, math.Inf(1)
}

// scaleMeter warns once, as soon as the RMS of the measurements so far is far
// from that in training. All-zero measurements have no scale and do not count.
type scaleMeter struct {
	source      string
	trained     float64
	least, most float64
	warn        func(string)

	norm   float64
	values int
	warned bool
}

func (s *scaleMeter) add(y *mat.Dense) {
	if s.least == 0 {
		return
	}
	rows, cols := y.Dims()
	for i := 0; i < rows && !s.warned; i++ {
		if norm := floats.Norm(y.RawRowView(i), 2); norm > 0 {
			s.norm, s.values = math.Hypot(s.norm, norm), s.values+cols
		}
	}
	if s.warned || s.values == 0 {
		return
	}
	rms := s.norm / math.Sqrt(float64(s.values))
	if ratio := rms / s.trained; ratio > s.most || ratio < s.least {
		s.warned = true
		s.warn(fmt.Sprintf("warning: the scale of %s (RMS %.3g) is %.3g times what the model was trained on (%.3g), so the signals may be poor.\nCheck the units, or train on data of this scale.",
			s.source, rms, ratio, s.trained))
	}
}
