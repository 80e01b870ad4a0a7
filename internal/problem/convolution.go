package problem

import (
	"fmt"
	"math"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

func describeConvolution(o config.Operator) string { return string(o.Mode) + " convolution" }

func (p *Problem) convolution() (linop.Operator, error) {
	o := p.Config.Operator
	taps := o.Kernel.Taps
	switch {
	case o.Kernel.Ricker:
		taps = ricker(o.Frequency * o.Interval)
	case o.Kernel.File != "":
		var err error
		if taps, err = arrayfile.ReadVector(o.Kernel.File, p.note); err != nil {
			return nil, fmt.Errorf("operator.kernel: %w", err)
		}
		if isZero(taps) {
			return nil, fault.Inputf("operator.kernel: %s is all zero, so it measures nothing", o.Kernel.File)
		}
	}
	op, err := linop.NewConvolution(taps, o.N, o.Mode)
	return op, fault.Input(err)
}

// ricker samples the wavelet (1 − 2u)·exp(−u), u = (πft)², whose peak frequency
// f is given in cycles per sample. It is cut where it has fallen below 1e-7.
func ricker(f float64) []float64 {
	half := int(math.Ceil(1.5 / f))
	taps := make([]float64, 2*half+1)
	for i := range taps {
		u := math.Pow(math.Pi*f*float64(i-half), 2)
		taps[i] = (1 - 2*u) * math.Exp(-u)
	}
	return taps
}
