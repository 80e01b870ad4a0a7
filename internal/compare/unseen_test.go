package compare

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/mat"
)

func TestOnlyAClearlyBetterBaselineIsTheBetterBet(t *testing.T) {
	scored := func(label string, miss Figure, diverged bool) *result {
		return &result{Score: Score{Label: label, Diverged: diverged, Estimate: &Estimate{Error: miss}}, prediction: new(prediction)}
	}
	c := untested(1)
	c.Unseen = &Unseen{Y: mat.NewDense(5, 20, nil)} // chance is 5% for 100 numbers
	for network, want := range map[Figure]string{0.9: "", 1.04: "", 1.06: "garrote", Missing: "garrote"} {
		c.results = []*result{scored("learned", network, false), scored("LASSO", 1.2, false), scored("garrote", 1, false), scored("wild", 0.1, true)}
		label, _ := c.BetterBet()
		assert.Equal(t, want, label, "the network misses by %v", network)
	}
}
