package problem

import (
	"encoding/binary"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/splista/splista/internal/ability"
)

func TestSparseMatrixIsChargedForItsEntries(t *testing.T) {
	// A MAT-file of version 4: one entry, then the shape, in three columns.
	content, err := binary.Append(nil, binary.LittleEndian, struct {
		Header [5]int32
		Name   [2]byte
		Table  [6]float64
	}{[5]int32{2, 2, 3, 0, 2}, [2]byte{'H'}, [6]float64{1, 40_000, 1, 40_000, 0.5, 0}})
	require.NoError(t, err)
	path := filepath.Join(t.TempDir(), "H.mat")
	require.NoError(t, os.WriteFile(path, content, 0o600))
	p, _, err := loadProblem(t, "operator.file="+path, "evaluation.trials=1")
	require.NoError(t, err)
	assert.Equal(t, ability.Sparse, ability.Of(p.op).Saved.Kind)
}
