package compare

import (
	"slices"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// corrected moves a model's correction of the noise into the problem, so that every
// baseline has the same help. It returns the model that is left.
func (p Problem) corrected(model *unroll.Model) (Problem, *unroll.Model, error) {
	n := model.Network()
	correction := noise.Correction(n.Noise)
	if correction.Idle() {
		return p, model, nil
	}
	own := correction.For(p.Operator, nil)
	n.Operator, n.Noise = own.Operator(), unroll.Noise{}
	correct := func(h linop.Operator, pairs data.Pairs, recorded bool) (linop.Operator, data.Pairs) {
		corrector, op := own, n.Operator
		if h != p.Operator {
			corrector = correction.For(h, nil)
			op = corrector.Operator()
		}
		if recorded {
			return op, data.Pairs{X: pairs.X, Y: corrector.Measurements(pairs.Y)}
		}
		// Simulated noise is white already, and stands for what the correction leaves.
		y := blockop.Apply(h, pairs.X)
		y.Sub(pairs.Y, y)
		y = corrector.Rows(y)
		y.Add(y, blockop.Apply(op, pairs.X))
		return op, data.Pairs{X: pairs.X, Y: y}
	}
	p.Test = slices.Clone(p.Test)
	for i, b := range p.Test {
		p.Test[i].Operator, p.Test[i].Pairs = correct(b.Operator, b.Pairs, p.RecordedTest)
	}
	if p.Unseen == nil {
		p.Operator, p.Validation = correct(p.Operator, p.Validation, p.RecordedValidation)
	} else {
		op, judged := correct(p.Unseen.Operator, data.Pairs{Y: p.Unseen.Y}, true)
		p.Operator, p.Unseen = n.Operator, &Unseen{op, judged.Y, p.Unseen.HeldOut, own.Measurements(p.Unseen.Tuning)}
	}
	model, err := unroll.New(n)
	return p, model, err
}
