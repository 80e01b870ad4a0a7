package learn

import (
	"context"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/lasso"
)

// minProximalSlope bounds φ′ because φ likes to slope down through zero. Past −1
// the zero coefficients turn chaotic, every gradient is noise, and training
// cannot find its way back.
const minProximalSlope = -0.5

// Finer knots would turn the noise of a gradient into steep slopes.
var proximalSpacing = knotSpacing{finest: 0.5, coarsest: 0.8, maxUniform: 4, minPerOctave: 1}

func (t *trainer) trainISTA(ctx context.Context, s Settings, _ *Result) (*Result, error) {
	return t.inBestVariant(ctx, s, func() (*Result, error) { return t.trainProximal(ctx, s, false, nil) })
}

func (t *trainer) trainFISTA(ctx context.Context, s Settings, rival *Result) (*Result, error) {
	return t.inBestVariant(ctx, s, func() (*Result, error) {
		return t.trainProximal(ctx, s, s.Layers == 0 && t.mayNeedDepth(ctx, rival), amplifySome)
	})
}

func (t *trainer) trainProximal(ctx context.Context, s Settings, deepen bool, augment func(data.Pairs)) (*Result, error) {
	d := recipeOf(s.Kind).defaults
	if s.Optimizer == SGD {
		d = Settings{Loss: backprop.Squared, Steps: 1000, Batch: 1, Rate: 0.35}
	}
	// A long signal is as good as many short ones. A matrix needs the batch all
	// the same, to pay for reading it.
	if _, n := t.network.Operator.Dims(); !isMatrix(t.network.Operator) {
		d.Batch = min(d.Batch, max(2, 1<<16/n))
	}
	s = s.withDefaults(t.calibration).withDescentDefaults(d)
	// A resumed run repeats the search for the start, which is deterministic.
	start, err := t.start(ctx, s, deepen)
	if err != nil {
		return nil, err
	}
	w, err := backprop.New(start, s.Loss)
	if err != nil {
		return nil, err
	}
	knots := start.Layers[0].Spline.Knots()
	s.Layers, s.Knots = len(start.Layers), knots.Count
	set := s.constraint()
	return t.descend(ctx, s, start, plan{workspace: w, augment: augment, project: func(l backprop.Layer) {
		set.Project(knots, l.Coefficients)
	}})
}

// amplifySome makes a few examples louder. FISTA learns steps above 2/L, which
// are stable only once most coefficients are at zero. Trained on ordinary signals
// alone, it leaves no margin and blows up on about one in a thousand.
func amplifySome(p data.Pairs) {
	const every, factor = 16, 1.5
	for i := 0; i < p.X.RawMatrix().Rows; i += every {
		floats.Scale(factor, p.X.RawRowView(i))
		floats.Scale(factor, p.Y.RawRowView(i))
	}
}

// mayNeedDepth reports whether FISTA should look beyond its default depth.
// Layers are dear with a matrix, and needless if it is random-like, which shows
// in a fitted VAMP network that is well ahead of LASSO.
func (c *calibration) mayNeedDepth(ctx context.Context, vamp *Result) bool {
	const wellAhead = 3 // dB
	n := c.network
	if !isMatrix(n.Operator) || n.Weights != nil || tooLargeForVAMP(n.Operator) {
		return true
	}
	if vamp == nil {
		return false
	}
	examples := data.Pairs{X: c.coefficients(c.validation.X), Y: c.validation.Y}
	tuned, err := lasso.Tune(ctx, c.frame.Operator, examples, func() {})
	return err == nil && vamp.ValidationSNR < tuned.SNR+wellAhead
}
