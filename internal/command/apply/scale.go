package apply

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// scaleTolerance is the factor by which measurements may be larger or smaller
// than in training before a warning. Single sparse signals vary by nearly that.
const scaleTolerance = 3

// scaleMeter warns once, as soon as the RMS of the measurements so far is far
// from that in training. All-zero measurements have no scale and do not count.
type scaleMeter struct {
	source  string
	trained float64
	warn    func(string)

	norm   float64
	values int
	warned bool
}

func (s *scaleMeter) add(y *mat.Dense) {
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
	if ratio := rms / s.trained; ratio > scaleTolerance || ratio < 1.0/scaleTolerance {
		s.warned = true
		s.warn(fmt.Sprintf("warning: the scale of %s (RMS %.3g) is %.3g times what the model was trained on (%.3g), so the signals may be poor.\nCheck the units, or train on data of this scale.",
			s.source, rms, ratio, s.trained))
	}
}
