package compare

import (
	"context"
	"errors"
	"fmt"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/solve"
)

// patience is the size of operator past which a decomposition, or message
// passing that does not settle, takes far longer than the rest of a run.
const patience = 2048

func (t *task) checkPrior() error {
	switch {
	case t.Whole || t.Greys != nil:
		return errUnsuited
	case t.Prior == nil:
		return errors.New("the true prior of signals from a file is not known")
	}
	return nil
}

func (t *task) gamp(context.Context, Method) (*tuned, error) {
	if err := t.checkPrior(); err != nil {
		return nil, err
	}
	if _, n := t.Operator.Dims(); !t.Random && n > patience {
		return nil, errors.New("it assumes a random matrix, and is very slow to settle on a long convolution")
	}
	return &tuned{estimate: func(ctx context.Context, test Batch) (*solve.Estimate, error) {
		return t.inSamples(solve.GAMP(ctx, t.synthesis, test.Y, t.Prior, t.Sigma))
	}}, nil
}

func (t *task) vamp(context.Context, Method) (*tuned, error) {
	if err := t.checkPrior(); err != nil {
		return nil, err
	}
	// A network that takes no gradient steps has paid for the decomposition.
	traits, _ := engine.TraitsOf(t.network.Kind)
	if m, n := t.Operator.Dims(); min(m, n) > patience && traits.Step && !ability.Of(t.synthesis).OrthonormalRows {
		return nil, fmt.Errorf("a %d×%d operator is slow to decompose, so that is done only beside a vamp network", m, n)
	}
	return &tuned{estimate: func(ctx context.Context, test Batch) (*solve.Estimate, error) {
		return t.inSamples(solve.VAMP(ctx, t.synthesis, test.Y, t.Prior, t.Sigma))
	}}, nil
}
