package cli

import (
	"image"
	"image/jpeg"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

func surely[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func sized(rows, cols int) linop.Shape { return linop.Shape{Rows: rows, Cols: cols} }

// saveOn saves a fista network on op as the model of a new working directory.
func saveOn(t *testing.T, op linop.Operator) unroll.Network {
	t.Helper()
	n := testnet.New(t, unroll.FISTA, testnet.Rising, testnet.Dipping)
	n.Operator, n.SignalRMS, n.MeasurementRMS = op, 0.5, 0.5
	return saveNetwork(t, n)
}

func saveNetwork(t *testing.T, n unroll.Network) unroll.Network {
	t.Helper()
	t.Chdir(t.TempDir())
	require.NoError(t, surely(unroll.New(n)).Save("model.npz"))
	return n
}

// direct applies the network as if it had been made for op.
func direct(t *testing.T, n unroll.Network, op linop.Operator, y []float64) []float64 {
	t.Helper()
	model := surely(surely(unroll.New(n)).WithOperator(op))
	return blockop.Crop(op, surely(model.Apply(t.Context(), mat.NewDense(1, len(y), y)))).RawRowView(0)
}

func clipped(x []float64) []float64 {
	for i, v := range x {
		x[i] = min(max(v, 0), 1)
	}
	return x
}

// speckle returns a signal of values from 0.1 to 0.9 that 8 bits hold exactly.
func speckle(rows, cols, channels int) arrayfile.Signal {
	rng := rand.New(rand.NewPCG(uint64(rows), uint64(cols)))
	s := arrayfile.Signal{Rows: rows, Cols: cols, Channels: make([][]float64, channels), Encoding: arrayfile.Encoding{Bits: 8}}
	for i := range rows * cols * channels {
		s.Channels[i%channels] = append(s.Channels[i%channels], float64(26+rng.IntN(204))/255)
	}
	return s
}

func put(t *testing.T, path string, signals ...arrayfile.Signal) {
	t.Helper()
	require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o700))
	require.NoError(t, arrayfile.WriteShaped(path, arrayfile.Stack{Signals: signals}))
}

// applied runs apply on the model here, and returns what it wrote and said.
func applied(t *testing.T, y, out string, flags ...string) ([]arrayfile.Signal, string) {
	t.Helper()
	got := splista(t, append([]string{"apply", ".", "--y", y, "--out", out}, flags...)...)
	require.Equal(t, exitDone, got.code, got.stderr)
	return surely(arrayfile.ReadAll(t.Context(), out, nil)), got.stderr
}

func refuses(t *testing.T, want, args string) {
	t.Helper()
	got := splista(t, strings.Fields("apply . "+args)...)
	assert.Equal(t, exitWrongInput, got.code, args)
	assert.Contains(t, got.stderr, want)
}

func TestApplyTakesOtherLengthsAndRecordings(t *testing.T) {
	taps := []float64{1, 0.5, 0.2}
	n := saveOn(t, surely(linop.NewConvolution(taps, 10, linop.Full)))
	s := speckle(1, 50, 2)
	s.Encoding = arrayfile.Encoding{Medium: arrayfile.Sound, Bits: 64, Float: true, Rate: 8000}
	long := surely(linop.NewConvolution(taps, 48, linop.Full))
	want := [][]float64{direct(t, n, long, s.Channels[0]), direct(t, n, long, s.Channels[1])}

	put(t, "y.wav", s)
	got, _ := applied(t, "y.wav", "x.wav")
	assert.Equal(t, want, got[0].Channels)
	assert.Equal(t, s.Encoding, got[0].Encoding)

	put(t, "y.npy", s) // with a channel in each column
	for _, out := range []string{"x.npy", "x.csv", "x.mat"} {
		_, said := applied(t, "y.npy", out)
		assert.Contains(t, said, "taking the columns")
		assert.True(t, mat.Equal(mat.NewDense(2, 48, slices.Concat(want...)).T(), surely(data.ReadMatrix(out, nil))), out)
	}

	put(t, "y.png", speckle(5, 12, 1))
	put(t, "short.npy", speckle(1, 2, 1))
	refuses(t, "the model is for 1-D signals", "--y y.png --out x.png")
	refuses(t, "make no picture", "--y y.npy --out x.png")
	refuses(t, "needs a sample rate", "--y y.npy --out x.wav")
	refuses(t, "smaller than the kernel", "--y short.npy --out x.npy")
	refuses(t, "takes no mask", "--y y.npy --out x.npy --mask y.png")
	refuses(t, "must be positive", "--y y.npy --out x.npy --sigma -1")
}

func TestApplyKeepsThePicturesSizeDepthAndAlpha(t *testing.T) {
	blur := func(rows, cols int) linop.Operator {
		return surely(linop.NewConvolution2D(mat.NewDense(2, 3, []float64{0.1, 0.5, 0, 0.1, 0.2, 0.1}), sized(rows, cols), linop.Open))
	}
	n, s := saveOn(t, blur(8, 8)), speckle(9, 13, 3)
	s.Bits, s.Alpha = 16, slices.Repeat([]uint16{0, 1000, 65535}, 39)
	put(t, "y.png", s)
	got, said := applied(t, "y.png", "x.tif")
	assert.Empty(t, said)
	assert.Equal(t, s.Alpha, got[0].Alpha)
	for k, channel := range s.Channels {
		assert.InDeltaSlice(t, clipped(direct(t, n, blur(10, 15), channel)), got[0].Channels[k], 1e-5)
	}

	grey := speckle(9, 13, 1)
	put(t, "stack.npy", speckle(9, 13, 1), grey)
	got, _ = applied(t, "stack.npy", "x.mat")
	require.Len(t, got, 2)
	assert.Equal(t, direct(t, n, blur(10, 15), grey.Channels[0]), got[1].Channels[0])
}

func TestApplyFindsTheMissingSamples(t *testing.T) {
	own := surely(linop.NewRandomMask(sized(6, 7), 0.5, 1))
	n, s := saveOn(t, own), speckle(6, 7, 1)
	put(t, "own.png", s)
	got, _ := applied(t, "own.png", "x.npy")
	assert.Equal(t, direct(t, n, own, s.Channels[0]), got[0].Channels[0])

	s, mask, gapped := speckle(9, 8, 1), speckle(9, 8, 1), speckle(9, 8, 1)
	keep, alpha := make([]bool, 72), make([]uint16, 72)
	for i := range keep {
		if keep[i], mask.Channels[0][i] = i%3 > 0, 0; keep[i] {
			mask.Channels[0][i], alpha[i] = 1, math.MaxUint16
		} else {
			gapped.Channels[0][i] = math.NaN()
		}
	}
	want := direct(t, n, surely(linop.NewMask(sized(9, 8), keep)), s.Channels[0])
	put(t, "y.png", s)
	put(t, "mask.png", mask)
	put(t, "nan.npy", gapped)
	s.Alpha = alpha
	put(t, "clear.png", s)
	for _, args := range [][]string{{"y.png", "--mask", "mask.png"}, {"nan.npy"}, {"clear.png"}} {
		got, said := applied(t, args[0], "x.npy", args[1:]...)
		assert.Equal(t, want, got[0].Channels[0], args)
		assert.Empty(t, said)
	}
	got, _ = applied(t, "clear.png", "x.png")
	assert.Nil(t, got[0].Alpha)

	for i, v := range mask.Channels[0] {
		mask.Channels[0][i] = 1 - v
	}
	put(t, "holes.png", mask)
	_, said := applied(t, "mask.png", "x.npy", "--mask", "holes.png")
	assert.Contains(t, said, "white, or 1, where a sample is known")
	refuses(t, "nothing says which samples are missing", "--y y.png --out x.png")
	refuses(t, "that of the mask mask.png is 9×8", "--y own.png --out x.png --mask mask.png")
	refuses(t, "would overwrite the input mask.png", "--y y.png --out mask.png --mask mask.png")
}

func TestApplyWritesTheImagesOfAMatrix(t *testing.T) {
	op := surely(linop.WithShape(linop.Gaussian(rand.New(rand.NewPCG(1, 2)), 6, 8), sized(2, 4)))
	n, y := saveOn(t, op), speckle(3, 6, 1)
	put(t, "y.npy", y)
	got, _ := applied(t, "y.npy", "x.tif")
	require.Len(t, got, 3)
	assert.Equal(t, 4, got[2].Cols)
	assert.InDeltaSlice(t, clipped(direct(t, n, op, y.Channels[0][12:])), got[2].Channels[0], 1e-5)
	refuses(t, "there are 3", "--y y.npy --out x.png")
	refuses(t, "takes vectors of 6 measurements", "--y x.tif --out x.png")
}

func TestApplyMirrorsAFolderAndSparesItsInputs(t *testing.T) {
	saveOn(t, linop.NewIdentity(sized(4, 4)))
	put(t, "in/a.png", speckle(5, 6, 1))
	put(t, "in/b.tif", speckle(7, 3, 3))
	put(t, "other/a.png", speckle(2, 2, 1))
	photo := surely(os.Create("in/a.jpg"))
	require.NoError(t, jpeg.Encode(photo, image.NewGray(image.Rect(0, 0, 9, 8)), nil))
	require.NoError(t, photo.Close())
	require.NoError(t, os.WriteFile("in/notes.txt", []byte("by the lake"), 0o600))

	got, said := applied(t, "in", "out")
	assert.Equal(t, "in: skipped notes.txt\n", said)
	require.Len(t, got, 3)
	for i, name := range []string{"a.jpg.png", "a.png", "b.tif"} {
		assert.Equal(t, filepath.Join("out", name), got[i].Source)
		assert.Equal(t, []int{8, 5, 7}[i], got[i].Rows)
	}
	require.Equal(t, exitDone, splista(t, "apply", ".", "--y", "[io][nt]*/a.png", "--out", "both").code)
	assert.Len(t, surely(filepath.Glob("both/*/a.png")), 2)

	before := surely(os.ReadFile("in/a.png"))
	refuses(t, "holds the inputs", "--y in --out ./in")
	refuses(t, "holds the inputs", "--y in/*.jpg --out in")
	refuses(t, "must name a folder", "--y in --out x.png")
	if os.Remove("out/b.tif") == nil && os.Link("in/a.png", "out/b.tif") == nil {
		refuses(t, "would overwrite the input", "--y in --out out")
	}
	assert.Equal(t, before, surely(os.ReadFile("in/a.png")))

	require.NoError(t, os.WriteFile("in/a.png", before[:40], 0o600))
	refuses(t, "1 of the 3 files", "--y in --out rest")
	assert.Len(t, surely(os.ReadDir("rest")), 2)
}

func TestApplyTellsUnitsFromDarkPictures(t *testing.T) {
	saveOn(t, linop.NewIdentity(sized(4, 4)))
	for _, c := range []struct {
		file   string
		factor float64
		warns  bool
	}{{"y.png", 0.01, false}, {"y.npy", 0.1, false}, {"y.npy", 255, true}} {
		s := speckle(5, 5, 1)
		floats.Scale(c.factor, s.Channels[0])
		put(t, c.file, s)
		_, said := applied(t, c.file, "x.png")
		assert.Equal(t, c.warns, strings.Contains(said, "warning: the scale"), c)
		assert.Equal(t, c.warns, strings.Contains(said, "holds values from 0 to 1"), c)
	}
}
