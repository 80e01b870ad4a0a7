// Package lasso tunes LASSO once for all who ask: the choice of a network and
// the comparison that follows it.
package lasso

import (
	"context"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/memo"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
)

// latest is the last tuning for one operator.
type latest struct {
	sync.Mutex

	validation data.Pairs
	tuned      *solve.Tuned
}

// Tune is solve.Tune for the ℓ₁ penalty, which calls tick before each λ that it
// tries. Asked again about the same operator and pairs, it answers at once.
func Tune(ctx context.Context, op linop.Operator, validation data.Pairs, tick func()) (*solve.Tuned, error) {
	last := memo.Get(op, "tuned LASSO", func() *latest { return &latest{} })
	last.Lock()
	defer last.Unlock()
	if last.tuned != nil && mat.Equal(last.validation.X, validation.X) && mat.Equal(last.validation.Y, validation.Y) {
		return last.tuned, nil
	}
	tuned, err := solve.Tune(ctx, op, validation, func(lambda float64) (shrink.Penalty, error) {
		tick()
		return shrink.New("l1", lambda, shrink.Shape{})
	})
	if err == nil {
		last.validation, last.tuned = data.Pairs{X: mat.DenseCopyOf(validation.X), Y: mat.DenseCopyOf(validation.Y)}, tuned
	}
	return tuned, err
}
