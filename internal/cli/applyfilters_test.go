package cli

import (
	"math"
	"math/rand/v2"
	"regexp"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// saveDenoiser saves a filters network for σ = 0.05, and for a range if one is given.
func saveDenoiser(t *testing.T, served [2]float64) unroll.Network {
	t.Helper()
	n := testnet.Filters(t, linop.NewIdentity(sized(8, 8)), 2)
	n.Sigma, n.SigmaRange, n.SignalRMS, n.MeasurementRMS = 0.05, served, 0.5, 0.5
	return saveNetwork(t, n)
}

// noisyRamp returns a 60×70 image.
func noisyRamp(sigma float64) arrayfile.Signal {
	rng, y := rand.New(rand.NewPCG(5, 6)), make([]float64, 60*70)
	for i := range y {
		y[i] = 0.3 + 0.005*float64(i%70) + sigma*rng.NormFloat64()
	}
	return arrayfile.Signal{Rows: 60, Cols: 70, Channels: [][]float64{y}}
}

func TestApplyScalesAModelToTheNoise(t *testing.T) {
	n, s := saveDenoiser(t, [2]float64{0.02, 0.12}), noisyRamp(0.1)
	put(t, "y.npy", s)
	floats.Scale(0.5, s.Channels[0])
	want := direct(t, n, linop.NewIdentity(sized(60, 70)), s.Channels[0])
	floats.Scale(2, want)
	got, said := applied(t, "y.npy", "x.npy", "--sigma", "0.1")
	assert.InDeltaSlice(t, want, got[0].Channels[0], 1e-9)
	assert.Empty(t, said)

	got, said = applied(t, "y.npy", "x.npy")
	assert.InDeltaSlice(t, want, got[0].Channels[0], 0.02)
	found := regexp.MustCompile(`^y.npy: estimated the noise as σ = (\S+) .*\n$`).FindStringSubmatch(said)
	require.NotNil(t, found, said)
	assert.InEpsilon(t, 0.1, surely(strconv.ParseFloat(found[1], 64)), 0.1)

	put(t, "y.png", s)
	refuses(t, "for 25 of 255, give 0.098", "--y y.png --out x.png --sigma 25")
	_, said = applied(t, "y.png", "x.png", "--sigma", "0.5")
	assert.Contains(t, said, "far from the noise that the model was trained on (0.02 to 0.12)")
	put(t, "tiny.png", speckle(2, 2, 1))
	_, said = applied(t, "tiny.png", "x.png")
	assert.Contains(t, said, "cannot be estimated")
}

func TestApplyWarnsOnlyOfNoiseThatIsPlainlyOther(t *testing.T) {
	saveDenoiser(t, [2]float64{})
	for sigma, want := range map[float64]string{0.01: "well below", 0.035: "", 0.08: "", 0.15: "well above"} {
		put(t, "y.npy", noisyRamp(sigma))
		_, said := applied(t, "y.npy", "x.npy")
		assert.Contains(t, said, want)
		assert.Equal(t, want == "", said == "", said)
	}
}

func TestApplyTakesColourAsLumaAndChroma(t *testing.T) {
	n, s := saveDenoiser(t, [2]float64{}), speckle(6, 9, 3)
	put(t, "y.npy", s)
	got, _ := applied(t, "y.npy", "x.npy")
	for _, weights := range [][]float64{{1, 1, 1}, {1, 0, -1}, {1, -2, 1}} {
		plane := func(s arrayfile.Signal) []float64 {
			sum := make([]float64, 6*9)
			for k, w := range weights {
				floats.AddScaled(sum, w/math.Sqrt(floats.Dot(weights, weights)), s.Channels[k])
			}
			return sum
		}
		assert.InDeltaSlice(t, direct(t, n, linop.NewIdentity(sized(6, 9)), plane(s)), plane(got[0]), 1e-9)
	}
}
