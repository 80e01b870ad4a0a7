package main

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	solvecmd "github.com/splista/splista/internal/command/solve"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// A rival is what learning from measurements alone is held against.
type rival struct {
	name string
	snr  func(context.Context, trial) (float64, error)
}

var (
	gamp = rival{"GAMP", func(ctx context.Context, t trial) (float64, error) {
		estimate, err := solve.GAMP(ctx, t.op, t.test.Y, t.signals.(data.Prior), t.sigma)
		if err != nil {
			return 0, err
		}
		return t.score(estimate.X, nil)
	}}
	// bestLASSO has the best λ for each test signal, found with its truth.
	bestLASSO = rival{"LASSO with its best λ", func(ctx context.Context, t trial) (mean float64, err error) {
		count, _ := t.test.X.Dims()
		for i := range count {
			tuned, err := solve.Tune(ctx, t.op, pairAt(t.test, i), func(lambda float64) (shrink.Penalty, error) {
				return shrink.New("l1", lambda, shrink.Shape{})
			})
			if err != nil {
				return 0, err
			}
			mean += tuned.SNR / float64(count)
		}
		return mean, nil
	}}
)

// onTruth trains on true signals, and is told σ.
func onTruth(kind unroll.Kind) rival {
	return rival{"true signals", func(ctx context.Context, t trial) (float64, error) {
		p := learn.Problem{Operator: t.op, Sigma: t.sigma, Training: data.Simulate(t.op, t.signals, t.sigma)}
		result, err := learn.Train(ctx, p, learn.Settings{Kind: kind, Seed: t.seed})
		if err != nil {
			return 0, err
		}
		return t.score(result.Model.Apply(ctx, t.test.Y))
	}}
}

// solved is "splista solve" with a penalty and its automatic λ.
func solved(penalty string) rival {
	return rival{penalty, func(ctx context.Context, t trial) (float64, error) {
		p := solve.Problem{Operator: t.op, Y: t.test.Y}
		var err error
		choice := solvecmd.Choice{Name: penalty, Offset: "auto", Columns: "auto", Note: func(string) {}, Warn: func(string) {}}
		if p, _, err = choice.Complete(ctx, p); err != nil {
			return 0, err
		}
		result, err := solve.Minimize(ctx, p, solve.Settings{})
		if err != nil {
			return 0, err
		}
		return t.score(result.X, nil)
	}}
}

func (t trial) score(x *mat.Dense, err error) (float64, error) {
	if err != nil {
		return 0, err
	}
	snr, _ := data.SNR(t.test.X, x)
	return snr, nil
}

func pairAt(pairs data.Pairs, i int) data.Pairs {
	row := func(a *mat.Dense) *mat.Dense { return mat.NewDense(1, a.RawMatrix().Cols, a.RawRowView(i)) }
	return data.Pairs{X: row(pairs.X), Y: row(pairs.Y)}
}

// saveOperator returns the config key for a matrix or a filter, and its file.
func (b *bench) saveOperator(op linop.Operator) (key, file string, err error) {
	key, entries := "operator.file", ability.Of(op).Saved.Matrix
	if entries == nil {
		key, entries = "operator.kernel", ability.Of(op).Saved.Kernel
	}
	file, err = b.save("H.npy", entries)
	return key, file, err
}
