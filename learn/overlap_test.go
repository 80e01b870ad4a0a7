package learn_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/unroll"
)

func TestSourcesThatCannotDrawAreRefused(t *testing.T) {
	op := gaussian(30, 40)
	for message, source := range map[string]data.Source{
		"transpose them":  data.Resample(op, mat.NewDense(40, 7, nil), sigma),
		"of length 39":    data.Resample(op, mat.NewDense(7, 39, nil), sigma),
		"no signals":      data.Resample(op, nil, sigma),
		"sparsity is -1":  data.Simulate(op, data.BernoulliGaussian{Sparsity: -1}, sigma),
		"degrees":         data.Simulate(op, data.StudentT{}, sigma),
		"no signal model": data.Simulate(op, nil, sigma),
	} {
		_, err := learn.Train(t.Context(), learn.Problem{Operator: op, Sigma: sigma, Training: source}, learn.Settings{})
		assert.ErrorContains(t, err, message)
	}
}

func TestValidatingOnTrainingSignalsIsAnnounced(t *testing.T) {
	op := gaussian(30, 40)
	fresh := data.Simulate(op, sparse, sigma)
	all := fresh.Draw(newRand(1), 40)
	rest, held, err := all.Split(newRand(2), 10)
	require.NoError(t, err)
	notes := func(training data.Source, validation data.Pairs) string {
		p := learn.Problem{Operator: op, Sigma: sigma, Training: training, Validation: validation}
		return strings.Join(train(t, p, learn.Settings{Kind: unroll.ISTA, Layers: 2, Steps: 1}).Notes, " ")
	}
	assert.Contains(t, notes(data.Resample(op, all.X, sigma), data.Pairs{}), "drawn from the training signals")
	assert.Contains(t, notes(all, held), "10 of the 10 validation signals")
	assert.NotContains(t, notes(data.Resample(op, rest.X, sigma), held), "flatter")
	assert.NotContains(t, notes(fresh, data.Pairs{}), "flatter")
}
