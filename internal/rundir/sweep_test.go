package rundir

import (
	"encoding/json"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSweepValuesKeepTheirType(t *testing.T) {
	text, err := json.Marshal([]Value{"-1e-05", "spikes", "007"})
	require.NoError(t, err)
	assert.JSONEq(t, `[-0.00001, "spikes", "007"]`, string(text))
	assert.Equal(t, "-5", Value("-5").cell())
	assert.Equal(t, "'=1+1.npy", Value("=1+1.npy").cell())
}
