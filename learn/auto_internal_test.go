package learn

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/splista/splista/unroll"
)

func TestVAMPWinsANearTie(t *testing.T) {
	result := func(kind unroll.Kind, snr float64) *Result {
		return &Result{Settings: Settings{Kind: kind}, ValidationSNR: snr}
	}
	c, vamp := contest{favour: nearTie}, result(unroll.VAMP, 30)
	assert.False(t, c.beats(result(unroll.FISTA, 30.06), vamp))
	assert.True(t, c.beats(result(unroll.FISTA, 31), vamp))
	assert.True(t, c.beats(result(unroll.VAMP, 30.06), vamp))
}
