package problem

import (
	"fmt"
	"math"
	"math/rand/v2"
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
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/linop"
)

// tagged is a signal in which each sample tells its file and its place there.
func tagged(file, height, width int) *mat.Dense {
	x := mat.NewDense(height, width, nil)
	x.Apply(func(r, c int, _ float64) float64 { return float64(1e6*(file+1) + r*width + c) }, x)
	return x
}

func folderOf(t *testing.T, signals ...*mat.Dense) string {
	t.Helper()
	dir := t.TempDir()
	for i, x := range signals {
		require.NoError(t, arrayfile.Write(filepath.Join(dir, fmt.Sprintf("%02d.npy", i)), arrayfile.Matrix(x)))
	}
	return dir
}

func loadOwn(t *testing.T, assignments ...string) (*Problem, string, error) {
	t.Helper()
	doc := &config.Document{}
	require.NoError(t, doc.Set(assignments...))
	c, err := doc.Config()
	require.NoError(t, err)
	var notes strings.Builder
	p, err := Load(t.Context(), *c, nil, func(line string) { notes.WriteString(line + "\n") })
	return p, notes.String(), err
}

func mustLoad(t *testing.T, assignments ...string) *Problem {
	t.Helper()
	p, _, err := loadOwn(t, assignments...)
	require.NoError(t, err)
	return p
}

const denoising = "operator.kind=identity"

func TestNoSampleServesTwoSets(t *testing.T) {
	var images []*mat.Dense
	for i := range 12 {
		images = append(images, tagged(i, 50+i, 70-i))
	}
	for name, c := range map[string]struct {
		file   string
		byFile bool
	}{
		"a folder":      {folderOf(t, images...), true},
		"two images":    {folderOf(t, tagged(0, 100, 40), tagged(1, 30, 120)), false},
		"one recording": {save(t, "x.npy", tagged(0, 5000, 1)), false},
		"two channels":  {save(t, "x.npy", tagged(0, 2, 3000)), false},
	} {
		p := mustLoad(t, denoising, "signals.file="+c.file)
		sets := [][]float64{p.ForTraining().Training.Draw(rand.New(rand.NewPCG(1, 2)), 100).X.RawMatrix().Data, p.validation.X.RawMatrix().Data, nil}
		for _, w := range p.testWholes {
			sets[2] = append(sets[2], w.samples...)
		}
		owner := map[int]int{}
		for set, samples := range sets {
			require.NotEmpty(t, samples, name)
			for _, v := range samples {
				key := int(v)
				if c.byFile {
					key /= 1e6
				}
				if first, seen := owner[key]; seen && first != set {
					require.Fail(t, "shared", "%s: %d is in sets %d and %d", name, key, first, set)
				}
				owner[key] = set
			}
		}
	}
}

func TestOnlyPicturesAreFlippedAndTurned(t *testing.T) {
	const width = 9
	for picture, want := range map[bool]int{false: 1, true: 8} {
		w := whole{Shape: linop.Shape{Rows: 8, Cols: width}, samples: tagged(0, 8, width).RawMatrix().Data, picture: picture}
		x := newWindows(linop.NewIdentity(linop.Shape{Rows: 2, Cols: 3}), []whole{w}).cut(rand.New(rand.NewPCG(1, 2)), 200).X
		ways := map[[2]float64]bool{}
		for i := range rows(x) {
			v := x.RawRowView(i)
			across, down := v[1]-v[0], v[3]-v[0]
			require.EqualValues(t, width, math.Abs(across*down))
			require.Equal(t, v[0]+2*across+down, v[5])
			ways[[2]float64{across, down}] = true
		}
		assert.Len(t, ways, want)
	}
}

func TestARangeOfNoiseIsScaledToItsMiddle(t *testing.T) {
	flat := mat.NewDense(1, 20000, slices.Repeat([]float64{1}, 20000))
	p := mustLoad(t, denoising, "signals.file="+save(t, "x.npy", flat), "noise.sigma=[0.1, 0.4]").ForTraining()
	assert.InDelta(t, 0.2, p.Sigma, 1e-12)
	for _, pairs := range []data.Pairs{p.Validation, p.Training.Draw(rand.New(rand.NewPCG(1, 2)), 50)} {
		assert.InEpsilon(t, 0.2, data.EstimateNoise(p.Operator, pairs), 0.03)
		assert.InEpsilon(t, 0.5, mat.Min(pairs.X), 0.05)
		assert.InEpsilon(t, 2, mat.Max(pairs.X), 0.05)
	}
}

func TestRecordedImagesStayInRegister(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	blur := mat.NewDense(2, 3, []float64{4, 0, 1, 0, 2, 0})
	var sharp, blurred []*mat.Dense
	for i := range 4 {
		size := linop.Shape{Rows: 60 + i, Cols: 56}
		op, err := linop.NewConvolution2D(blur, size, linop.Open)
		require.NoError(t, err)
		pair := data.Simulate(op, data.BernoulliGaussian{Sparsity: 1}, 0.01).Draw(rng, 1)
		sharp = append(sharp, mat.NewDense(size.Rows, size.Cols, pair.X.RawRowView(0)))
		blurred = append(blurred, mat.NewDense(size.Rows-1, size.Cols-2, pair.Y.RawRowView(0)))
	}
	assignments := []string{"operator.kernel=[[4, 0, 1], [0, 2, 0]]", "signals.file=" + folderOf(t, sharp...)}
	p := mustLoad(t, append(assignments, "signals.measurements="+folderOf(t, blurred...))...)
	assert.Equal(t, linop.Open, p.Config.Operator.Mode)
	assert.InEpsilon(t, 0.01, p.sigma, 0.05)
	test, err := p.wholeBatches(true, p.sigma)
	require.NoError(t, err)
	assert.InEpsilon(t, 0.01, data.EstimateNoise(test[0].Operator, test[0].Pairs), 0.1)

	slices.Reverse(blurred)
	_, _, err = loadOwn(t, append(assignments, "signals.measurements="+folderOf(t, blurred...))...)
	assert.ErrorContains(t, err, "order of their names")
}

func TestArraysAreReadAsTheOperatorSuggests(t *testing.T) {
	image, flattened := "signals.file="+save(t, "x.npy", tagged(0, 60, 300)), "signals.file="+save(t, "x.npy", tagged(0, 20, 12*10))
	for _, c := range []struct {
		assignments []string
		shape       linop.Shape
		wholes      bool
	}{
		{[]string{denoising, image}, linop.Shape{Rows: 1, Cols: 300}, false},
		{[]string{denoising, image, "signals.shape=[60, 300]"}, linop.Shape{Rows: 48, Cols: 48}, true},
		{[]string{"operator.kernel=[[1, 1], [1, 1]]", image}, linop.Shape{Rows: 49, Cols: 49}, true},
		{[]string{image, "signals.shape=[8, 8]"}, linop.Shape{Rows: 8, Cols: 8}, true},
		{[]string{flattened, "signals.shape=[12, 10]"}, linop.Shape{Rows: 12, Cols: 10}, false},
		{[]string{denoising, flattened, "signals.shape=[12, 10]"}, linop.Shape{Rows: 12, Cols: 10}, true},
		{[]string{"operator.n=64", "signals.file=" + save(t, "x.npy", tagged(0, 1, 2000))}, linop.Shape{Rows: 1, Cols: 64}, true},
		{[]string{"signals.file=" + save(t, "x.npy", tagged(0, 2000, 6))}, linop.Shape{Rows: 1, Cols: 6}, false},
	} {
		p := mustLoad(t, c.assignments...)
		assert.Equal(t, c.shape, linop.ShapeOf(p.op), c.assignments)
		assert.Equal(t, c.wholes, p.TestsWholes(), c.assignments)
	}
}

func TestAShiftedMaskIsTheSameOperator(t *testing.T) {
	corner, centre := mat.NewDense(5, 4, nil), mat.NewDense(5, 4, nil)
	for _, at := range [][2]int{{0, 0}, {1, 0}, {4, 3}} {
		corner.Set(at[0], at[1], 1)
		centre.Set((at[0]+2)%5, (at[1]+2)%4, 1) // as fftshift moves it
	}
	const fourier = "operator.kind=fourier"
	plain := mustLoad(t, fourier, "operator.mask="+save(t, "m.npy", corner))
	shifted := mustLoad(t, fourier, "operator.mask="+save(t, "m.npy", centre), "operator.shifted=true")
	assert.Equal(t, linop.Materialize(plain.op), linop.Materialize(shifted.op))

	_, notes, err := loadOwn(t, fourier, "operator.mask="+save(t, "m.npy", centre))
	require.NoError(t, err)
	assert.Contains(t, notes, "operator.shifted: true")
}

func TestUnusableWholesAreRefused(t *testing.T) {
	images := folderOf(t, tagged(0, 30, 30), tagged(1, 30, 31), tagged(2, 30, 32))
	own := "signals.file=" + images
	for want, assignments := range map[string][]string{
		`not both images or both 1-D`:  {denoising, "signals.file=" + folderOf(t, tagged(0, 30, 30), tagged(1, 1, 900))},
		`too small to train`:           {denoising, "signals.file=" + folderOf(t, tagged(0, 20, 20))},
		`only zeros`:                   {denoising, "signals.file=" + folderOf(t, mat.NewDense(99, 99, nil))},
		`no square block`:              {own, "operator.n=50"},
		`none can test`:                {denoising, own, "evaluation.signals=" + images},
		`smaller than the kernel`:      {own, "operator.kernel=" + save(t, "h.npy", tagged(0, 15, 15)), "evaluation.signals=" + folderOf(t, tagged(5, 12, 40))},
		`both must be images, or both`: {own, "operator.mask=" + save(t, "m.npy", tagged(0, 1, 40))},
		`as signals.shape`:             {"operator.kernel=[[1, 1], [1, 1]]"},
		`operator.mode: open`:          {own, "operator.kernel=[[1, 1], [1, 1]]", "operator.mode=same", "signals.measurements=" + images},
	} {
		_, _, err := loadOwn(t, assignments...)
		if assert.ErrorContains(t, err, want) {
			assert.True(t, fault.IsInput(err), want)
		}
	}
}

func BenchmarkDrawWindows(b *testing.B) {
	w := whole{Shape: linop.Shape{Rows: 180, Cols: 180}, samples: tagged(0, 180, 180).RawMatrix().Data, picture: true}
	blur, err := linop.NewConvolution2D(tagged(0, 19, 19), linop.Shape{Rows: 66, Cols: 66}, linop.Open)
	require.NoError(b, err)
	for name, op := range map[string]linop.Operator{"identity": linop.NewIdentity(linop.Shape{Rows: 48, Cols: 48}), "blur": blur} {
		b.Run(name, func(b *testing.B) {
			source, rng := newWindows(op, []whole{w}).withNoise(0.1), rand.New(rand.NewPCG(1, 2))
			for b.Loop() {
				source.Draw(rng, 4)
			}
		})
	}
}
