package rescue

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/linop"
)

// Each of m samples measures one number, whose variance is that of the noise. The mean
// of one sample, given k others, is then their sum over k + 1.
func TestAPredictorGivesTheConditionalMean(t *testing.T) {
	const m = 50
	ones, gain := mat.NewDense(m, 1, nil), mat.NewDense(1, m, nil)
	rng, y, keep := rand.New(rand.NewPCG(1, 1)), make([]float64, m), make([]bool, m)
	var sum float64
	for j := range m {
		ones.Set(j, 0, 1)
		gain.Set(0, j, 1.0/(m+1))
		if y[j], keep[j] = 1+rng.NormFloat64(), j >= 2; keep[j] {
			sum += y[j]
		}
	}
	h, err := linop.NewDense(ones)
	require.NoError(t, err)
	p := NewPredictor(h, gain)
	assert.Empty(t, p.Outliers(y, 1))
	y[1] += 15
	assert.Equal(t, []int{1}, p.Outliers(y, 1))
	assert.Empty(t, p.Outliers(y, 5), "it is within the noise")
	p.Fill(y, keep)
	assert.InDeltaSlice(t, []float64{sum / (m - 1), sum / (m - 1)}, y[:2], 1e-12)
}
