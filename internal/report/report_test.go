package report

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/testnet"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

var learned, lasso = Method{"Learned", Learned}, Method{"LASSO", LASSO}

func comparison(snr float64) []Row {
	return []Row{
		{Method: learned, SNR: snr, StdErr: 0.125, NMSE: -snr, Iterations: 12, Time: 45600 * time.Nanosecond},
		{Method: lasso, SNR: 20, StdErr: 0.5, NMSE: -19, Iterations: 310.4, Time: 1500 * time.Millisecond},
		{Method: Method{"GAMP", GAMP}, SNR: -300, NMSE: math.Inf(1), Diverged: true},
	}
}

func fullResults(t testing.TB) Results {
	n := testnet.New(t, unroll.FISTA, testnet.Rising, testnet.Dipping)
	return Results{
		Comparison: comparison(30),
		Network:    &n,
		Learning:   []Step{{0, math.NaN(), 10}, {1, math.Inf(-1), math.NaN()}, {2, 29, 28}},
		ByLayer:    []Curve{{learned, []float64{10, 30}}, {Method{"ISTA", ISTA}, []float64{-400, math.NaN()}}},
		Example:    Example{Truth: []float64{0, 1, 0}, Estimates: []Estimate{{learned, []float64{0, 1, 0}, nil}, {lasso, []float64{0, math.NaN(), 0}, nil}}},
		Sweep:      sweepOver([]string{"rate"}, "0.7", "0.5"),
	}
}

// sweepOver takes the values of each point as words.
func sweepOver(keys []string, points ...string) Sweep {
	s := Sweep{Keys: keys}
	for i, values := range points {
		s.Points = append(s.Points, Point{Values: strings.Fields(values), Comparison: comparison(float64(30 + i))})
	}
	return s
}

func written(t *testing.T, dir string, r Results) (page string, plots []string) {
	t.Helper()
	require.NoError(t, Write(dir, r))
	content, err := os.ReadFile(filepath.Join(dir, Page))
	require.NoError(t, err)
	entries, err := os.ReadDir(filepath.Join(dir, PlotFolder))
	require.NoError(t, err)
	for _, e := range entries {
		plots = append(plots, e.Name())
	}
	return string(content), plots
}

func TestPageHoldsEveryPlotAndALaterOneRemovesOnlyThose(t *testing.T) {
	dir := t.TempDir()
	page, files := written(t, dir, fullResults(t))
	names := strings.Fields("learning snr-by-layer shrinkage shrinkage-bias penalty schedule signal signal-error sweep sweep-gain")
	assert.Len(t, files, 2*len(names))
	for _, name := range names {
		assert.Subset(t, files, []string{name + ".svg", name + ".png"})
	}
	assert.Equal(t, len(names), strings.Count(page, `src="data:image/svg`))
	for _, link := range regexp.MustCompile(`(?:src|href)="([^"]*)"`).FindAllStringSubmatch(page, -1) {
		assert.Regexp(t, "^(data:|plots/)", link[1])
	}
	assert.Contains(t, page, "layer 2 falls")
	assert.NotContains(t, page, "ZgotmplZ", "the template refused a value")

	require.NoError(t, os.WriteFile(filepath.Join(dir, PlotFolder, "mine.png"), nil, 0o666))
	page, files = written(t, dir, Results{})
	assert.Equal(t, []string{"mine.png"}, files)
	assert.NotContains(t, page, "<h2>")
}

func TestUsersTextStaysText(t *testing.T) {
	const text = `"><script>x</script>`
	rows := []Row{{Method: Method{Name: text}}}
	page, _ := written(t, t.TempDir(), Results{
		Title: text, Facts: []Fact{{text, text}}, Notes: []string{text}, Config: text, Comparison: rows,
		Sweep: Sweep{[]string{text}, []Point{{[]string{text}, rows, []string{text}}}},
	})
	assert.NotContains(t, page, "<script")
	assert.Contains(t, page, "<h1>&#34;&gt;&lt;script&gt;x&lt;/script&gt;</h1>")
}

func TestTable(t *testing.T) {
	assert.Equal(t, [][]string{
		{"Learned", "26.50 ± 0.12", "-26.50", "12", "45.6 µs", "+6.50"},
		{"LASSO", "20.00 ± 0.50", "-19.00", "310", "1.50 s", none},
		{"GAMP", "diverged", none, none, none, none},
	}, Table(comparison(26.5))[1:])
	assert.Equal(t, none, Table(comparison(26.5)[:1])[1][5], "no gain without LASSO")
}

func TestTableOfImagesHasPSNRAndSSIM(t *testing.T) {
	tv := Row{Method: Method{"TV", TV}, SNR: 20, Picture: &PictureScore{26, 0.75}}
	network := Row{Method: learned, SNR: 21.5, Picture: &PictureScore{27.5, 0.8126}}
	assert.Equal(t, [][]string{
		{"Method", "PSNR (dB)", "SSIM", "SNR (dB)", "NMSE (dB)", "Iterations", "Time/signal", "vs TV (dB)"},
		{"Learned", "27.50", "0.813", "21.50 ± 0.00", "0.00", none, none, "+1.50"},
		{"TV", "26.00", "0.750", "20.00 ± 0.00", "0.00", none, none, none},
	}, Table([]Row{network, tv}))
}

func TestSweepPutsTheNumericKeyAcrossAndTheRestInPanels(t *testing.T) {
	b := builder{Results: Results{Sweep: sweepOver([]string{"kind", "rate"}, "a 0.9", "a 0.5", "b 0.9", "b 0.5", "c 0.9")}}
	b.Sweep.Points[0].Comparison[0].Name = "Learned (vamp)"
	plots, _ := b.sweepPlots()
	require.Len(t, plots, 3)
	assert.Equal(t, []string{"kind = a", "rate"}, []string{plots[0].Title, plots[0].XLabel})
	require.Len(t, plots[0].Series, 3, "a method that changes its name is still one curve")
	curve := plots[0].Series[0]
	assert.Equal(t, [][]float64{{0.5, 0.9}, {31, 30}, {0.125, 0.125}}, [][]float64{curve.X, curve.Y, curve.Errors})
	assert.True(t, math.IsInf(plots[0].Series[2].Y[0], -1), "a diverged method is marked below the axes")
	assert.Equal(t, plots[0].YRange, plots[2].YRange)
}

func TestSweepAxisSuitsItsValues(t *testing.T) {
	figure := func(points ...string) plot {
		plots, _ := (&builder{Results: Results{Sweep: sweepOver([]string{"key"}, points...)}}).sweepPlots()
		return plots[0]
	}
	assert.Equal(t, []string{"ista", "3"}, figure("ista", "3").Categories)
	assert.True(t, figure("1", "10", "100").LogX)
	assert.False(t, figure("1", "50", "100").LogX)
	assert.False(t, figure("0", "10", "100").LogX)
}

func TestExactRecoveryDoesNotFlattenASweep(t *testing.T) {
	b := builder{Results: Results{Sweep: sweepOver([]string{"key"}, "1", "2")}}
	b.Sweep.Points[1].Comparison[2] = Row{Method: Method{"GAMP", GAMP}, SNR: 313}
	plots, _ := b.sweepPlots()
	_, high := extent(plots[0].Series)
	assert.Equal(t, 31.0, high)
	assert.True(t, plots[0].OffScale)
	assert.Equal(t, []float64{math.Inf(-1), math.Inf(1)}, plots[0].Series[2].Y)
	assert.Contains(t, plots[0].Caption, "An arrow at the edge")
}

func TestPageNamesFilesWithoutTheirFolders(t *testing.T) {
	r := Results{
		Facts:  []Fact{{"Operator", "/home/me/lab.mat:H"}, {"Test signals", `5 from /home/me/a "b"/X.npy`}},
		Notes:  []string{"/home/me/lab.mat has changed."},
		Config: `{a: "/home/me/lab.mat:H", b: ["/home/me/train/X.npy", "/home/me/a \"b\"/X.npy"], c: "/home/me/photos/*.png"}`,
		Sweep:  sweepOver([]string{"signals.file"}, "/home/me/train/X.npy"),
	}
	assert.Equal(t, `{a: "lab.mat:H", b: ["train/X.npy", "a \"b\"/X.npy"], c: "photos/*.png"}`, r.withoutFolders().Config)
	page, _ := written(t, t.TempDir(), r)
	assert.NotContains(t, page, "/home")
	assert.Contains(t, page, "<dd>lab.mat:H</dd>")
	assert.Equal(t, "/home/me/lab.mat:H", r.Facts[0].Value, "the caller's results are left alone")
}

func TestPageSaysHowBaselinesWereTuned(t *testing.T) {
	rows := comparison(30)
	rows[1].Tuning = "λ = 0.0077, solved by ADMM"
	page, _ := written(t, t.TempDir(), Results{Comparison: rows})
	assert.Contains(t, page, "LASSO: λ = 0.0077, solved by ADMM.")
}

func TestLongSignalIsShownWhereItHasEnergy(t *testing.T) {
	truth := make([]float64, 100_000)
	truth[99_999] = 3
	plots := (&builder{Results: Results{Example: Example{Truth: truth}}}).example().Plots
	assert.Len(t, plots[0].Series[0].Y, window)
	assert.Contains(t, plots[0].Series[0].Y, 3.0)
}

func TestShrinkageCurvesAreThoseOfTheLayers(t *testing.T) {
	for _, kind := range []unroll.Kind{unroll.ISTA, unroll.FISTA, unroll.VAMP} {
		n := testnet.New(t, kind, testnet.Dipping, testnet.Dipping)
		unit := 1.0
		if kind == unroll.ISTA {
			unit = n.Layers[0].Threshold
		}
		b, err := newBuilder(Results{Network: &n})
		require.NoError(t, err)
		zoom := b.shrinkage().Plots[0]
		for _, s := range zoom.Series[:len(zoom.Series)-1] {
			for i, z := range s.X {
				require.InDelta(t, testnet.Dipping(z/unit), s.Y[i]/unit, 0.02, kind)
			}
		}
	}
}

func TestFiltersOfAFewLayersStandBesideTheirCurves(t *testing.T) {
	for rows, pictures := range map[int]int{1: 0, 5: 9} {
		n := testnet.Filters(t, linop.NewIdentity(linop.Shape{Rows: rows, Cols: 6}), 5)
		page, _ := written(t, t.TempDir(), Results{Network: &n})
		assert.Equal(t, 9, strings.Count(page, "Its shrinkage"))
		assert.Equal(t, pictures, strings.Count(page, `src="data:image/png`))
		for _, layer := range []string{"of layer 5, the last", "of layer 1<", "of layer 3<"} {
			assert.Contains(t, page, layer)
		}
	}
	n := testnet.Filters(t, linop.NewIdentity(linop.Shape{Rows: 5, Cols: 6}), 1)
	b, err := newBuilder(Results{Network: &n})
	require.NoError(t, err)
	shown, bank := b.banks().Bank.Tiles[2], n.Layers[0].Bank
	taps := bank.Filters.RawRowView(2)
	for i, grey := range decoded(t, shown.Image).Pix {
		assert.InDelta(t, 127.5*(1+taps[i]/floats.Norm(taps, math.Inf(1))), grey, 0.51)
	}
	assert.Contains(t, shown.Curve, fmt.Sprintf(" 75,%.3g ", 50-50*bank.Splines[2].Value(tileReach/2)/tileReach))
}

func TestUnknownKindIsAnError(t *testing.T) {
	assert.ErrorContains(t, Write(t.TempDir(), Results{Network: &unroll.Network{Kind: "lista"}}), "lista")
}

func BenchmarkWrite(b *testing.B) {
	r, dir := fullResults(b), b.TempDir()
	b.ReportAllocs()
	for b.Loop() {
		require.NoError(b, Write(dir, r))
	}
}
