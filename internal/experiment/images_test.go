package experiment

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/rundir"
	"github.com/splista/splista/linop"
)

// photographs saves dead leaves of several sizes as PNG files, beside a stray.
func photographs(t *testing.T) string {
	t.Helper()
	dir, rng := t.TempDir(), rand.New(rand.NewPCG(1, 2))
	for i := range 10 {
		shape := linop.Shape{Rows: 24 + i, Cols: 36 - i}
		grey := make([]float64, shape.Len())
		data.DeadLeaves{Shape: shape}.Sample(rng, grey)
		picture := arrayfile.Signal{Rows: shape.Rows, Cols: shape.Cols, Channels: [][]float64{grey}}
		require.NoError(t, arrayfile.WriteShaped(filepath.Join(dir, fmt.Sprint(i, ".png")), arrayfile.Stack{Signals: []arrayfile.Signal{picture}}))
	}
	require.NoError(t, os.WriteFile(filepath.Join(dir, "notes.txt"), []byte("my holiday"), 0o666))
	return dir
}

var tinyFilters = []string{"network.kind=filters", "network.layers=2", "network.size=3", "training.steps=2"}

func TestAFolderOfPicturesTrainsScoresAndTrainsAgain(t *testing.T) {
	var notes strings.Builder
	r := &Runner{Note: func(line string) { notes.WriteString(line) }, Progress: func(string, int, int, string) {}}
	photos, doc := photographs(t), &config.Document{}
	require.NoError(t, doc.Set(append([]string{"operator.kind=identity", "signals.file=" + photos, "noise.sigma=[0.05, 0.2]"}, tinyFilters...)...))
	m, err := r.Train(t.Context(), doc, rundir.Destination{Dir: t.TempDir()})
	require.NoError(t, err)
	assert.Contains(t, notes.String(), "skipped notes.txt")
	require.Len(t, m.Levels, 3)
	for _, level := range m.Levels {
		require.Len(t, level.Methods, 3, "the network, TV and the linear estimate")
		for _, s := range level.Methods {
			assert.Greater(t, float64(s.PSNR), -20*math.Log10(level.Sigma)+0.5, "%s is better than the noisy image", s.Name)
			assert.True(t, s.SSIM > 0.2 && s.SSIM < 1, s.Name)
		}
	}

	scored, err := r.Score(t.Context(), m.Folder, []string{"noise.sigma=0.2"}, rundir.Destination{})
	require.NoError(t, err)
	assert.Equal(t, m.Levels[2].Methods[0].PSNR, scored.Methods[0].PSNR)

	saved, err := config.Load(filepath.Join(m.Folder, rundir.ConfigFile))
	require.NoError(t, err)
	again, err := r.Train(t.Context(), saved, rundir.Destination{Dir: t.TempDir()})
	require.NoError(t, err)
	model := func(m *rundir.Metrics) []byte {
		content, err := os.ReadFile(filepath.Join(m.Folder, rundir.ModelFile))
		require.NoError(t, err)
		return content
	}
	assert.Equal(t, model(m), model(again))

	require.NoError(t, os.Remove(filepath.Join(photos, "3.png")))
	_, err = r.Score(t.Context(), m.Folder, nil, rundir.Destination{})
	assert.ErrorContains(t, err, "has changed since training")
}

func TestEveryOperatorIsTestedOnWholePictures(t *testing.T) {
	rng, mask := rand.New(rand.NewPCG(1, 2)), mat.NewDense(12, 10, nil)
	mask.Apply(func(r, c int, _ float64) float64 { return float64(min(1, rng.IntN(3))) }, mask)
	mask.Set(0, 0, 1)
	maskFile, photos := "operator.mask="+save(t, "m.npy", mask), "signals.file="+photographs(t)
	for _, operator := range [][]string{
		{"operator.kernel=[[0.1, 0.6], [0.1, 0.2], [0, 0.1]]", "operator.mode=open"},
		{"operator.kernel=[0.7, 0.3]", "operator.mode=circular"},
		{"operator.kind=mask"},
		{maskFile},
		{maskFile, "operator.kind=fourier"},
		{"signals.shape=[5, 7]"},
	} {
		m := compared(t, slices.Concat(operator, []string{photos, "noise.sigma=0.01"}, tinyFilters)...)
		require.Len(t, m.Methods, 3, m.Notes)
		for _, s := range m.Methods {
			// A block out of place, or a window off by a pixel, scores about 15 dB.
			assert.Greater(t, float64(s.PSNR), 21.0, "%s under %s", s.Name, operator)
			if s.Rival {
				assert.Equal(t, max(m.Methods[1].SNR, m.Methods[2].SNR), s.SNR)
				assert.InDelta(t, float64(m.Methods[0].PSNR-s.PSNR), float64(m.Methods[0].Lead), 1e-9)
			}
		}
	}
}
