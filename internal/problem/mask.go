package problem

import (
	"fmt"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/linop"
)

func describeIdentity(config.Operator) string { return "identity" }
func describeMask(o config.Operator) string   { return "mask " + o.Mask }

func describeFourier(o config.Operator) string {
	transform := "DFT"
	if o.Inverse {
		transform = "inverse DFT"
	}
	switch {
	case o.Mask == "":
		return fmt.Sprintf("random %.3g%% of the %s", 100*o.Rate, transform)
	case o.Inverse:
		return fmt.Sprintf("mask %s of the %s", o.Mask, transform)
	}
	return "Fourier mask " + o.Mask
}

func describeRandomMask(o config.Operator) string {
	return fmt.Sprintf("random mask that keeps %.3g%%", 100*o.Rate)
}

func (*Problem) identity(shape linop.Shape) (linop.Operator, error) {
	return linop.NewIdentity(shape), nil
}

func (p *Problem) randomMask(shape linop.Shape) (linop.Operator, error) {
	return linop.NewRandomMask(shape, p.Config.Operator.Rate, p.Config.Seed)
}

// readMask gives ones where x, or its DFT, is measured.
func (p *Problem) readMask() error {
	mask, err := arrayfile.ReadMask(p.Config.Operator.Mask, p.note)
	if err != nil {
		return fmt.Errorf("operator.mask: %w", err)
	}
	ones := make([]float64, len(mask.Keep))
	for i, keep := range mask.Keep {
		if keep {
			ones[i] = 1
		}
	}
	p.pattern = mat.NewDense(mask.Rows, mask.Cols, ones)
	return nil
}

func kept(mask *mat.Dense) (keep []bool) {
	for _, v := range mask.RawMatrix().Data {
		keep = append(keep, v != 0)
	}
	return keep
}

func (p *Problem) mask(linop.Shape) (linop.Operator, error) {
	return linop.NewMask(shapeOf(p.pattern), kept(p.pattern))
}

func (p *Problem) fourier(linop.Shape) (linop.Operator, error) {
	o, size := p.Config.Operator, shapeOf(p.pattern)
	keep := kept(p.pattern)
	otherwise := arrayfile.Unshift(keep, size.Cols)
	if o.Shifted {
		keep, otherwise = otherwise, keep
	}
	if !keep[0] && otherwise[0] && !p.complex.X {
		p.notef("%s leaves out the zero frequency, but would keep it with operator.shifted: %t. Check where its centre is.", o.Mask, !o.Shifted)
	}
	return p.partOfDFT(size, keep)
}
