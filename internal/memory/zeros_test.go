package memory

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestZerosAreWhatMakeGivesAtAnySize(t *testing.T) {
	for _, n := range []int{0, 1, 1<<20 - 1, 1 << 20, 1<<21 + 3} {
		assert.True(t, slices.Equal(make([]float32, n), Zeros[float32](n)), n)
	}
}
