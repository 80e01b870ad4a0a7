package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image/png"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/plot/vg"

	"github.com/splista/splista/internal/fault"
)

// render returns a figure's SVG, which must be well formed, and the texts in it.
func render(t *testing.T, f Figure) (svg string, texts []string) {
	t.Helper()
	var out bytes.Buffer
	require.NoError(t, WriteSVG(&out, f))
	svg = out.String()
	for decoder := xml.NewDecoder(&out); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return svg, texts
		}
		require.NoError(t, err)
		if text, ok := token.(xml.CharData); ok && len(bytes.TrimSpace(text)) > 0 {
			texts = append(texts, string(text))
		}
	}
}

func TestTextStaysText(t *testing.T) {
	const hostile = `</text><script>&"'$x$`
	_, texts := render(t, Figure{Title: hostile, XLabel: "a\x00\nb\xff", Series: []Series{{Name: "]]>", Y: []float64{1}}}})
	assert.Subset(t, texts, []string{hostile, "a  b\uFFFD", "]]>"})
}

func TestAnyDataIsDrawn(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		y []float64
		// The least number of different places that the values have on each kind of axis.
		linear, log int
	}{
		{nil, 0, 0}, {[]float64{0}, 1, 0}, {[]float64{nan, nan}, 0, 0}, {[]float64{1, inf, 2, -inf, nan, 3}, 3, 3},
		{[]float64{5, 5}, 1, 1}, {[]float64{-1, 0}, 2, 0}, {[]float64{1e20, 1e20 + 1e5}, 1, 1},
		{[]float64{-math.MaxFloat64, math.MaxFloat64}, 0, 1}, {[]float64{-1e300, 1e300}, 2, 1},
		{[]float64{5e-324, 1e-323}, 1, 1}, {[]float64{1e-300, 1e300}, 2, 2},
	} {
		for log, want := range map[bool]int{false: c.linear, true: c.log} {
			f := Figure{XLabel: "across", YLabel: "up", LogX: log, LogY: log}
			for style := range LinePoints + 1 {
				f.Series = append(f.Series, Series{X: c.y, Y: c.y, Errors: c.y, Style: style, Marker: Marker(style % 4), Color: Palette(int(style))})
			}
			svg, texts := render(t, f)
			assert.NotRegexp(t, "NaN|Inf", svg, "%v", c.y)
			assert.Subset(t, texts, []string{"across", "up"})
			assert.Greater(t, len(texts), 3, "each axis has a tick for %v", c.y)

			f.Series = []Series{{X: c.y, Y: c.y, Style: Points, Marker: Square, Color: Green}}
			svg, _ = render(t, f)
			got := greenMarkers(t, svg)
			assert.True(t, want <= got && got <= len(c.y), "%d markers for %v, log %v", got, c.y, log)
		}
	}
}

// greenMarkers counts the green shapes, which must start within the panel.
func greenMarkers(t *testing.T, svg string) (count int) {
	t.Helper()
	for _, path := range regexp.MustCompile(`<path d="([^"]*)" style="fill:#009E73`).FindAllStringSubmatch(svg, -1) {
		for _, shape := range strings.Split(path[1], "M")[1:] {
			var x, y float64
			_, err := fmt.Sscanf(shape, "%g,%g", &x, &y)
			require.NoError(t, err)
			assert.True(t, x > 0 && x < panelWidth && y > 0 && y < panelHeight, "a marker at %g, %g", x, y)
			count++
		}
	}
	return count
}

func TestPointsOffTheScaleAreMarkedOnRequest(t *testing.T) {
	s := Series{Y: []float64{math.Inf(1), 1, math.NaN(), math.Inf(-1)}, Style: Points, Marker: Square, Color: Green}
	for offScale, want := range map[bool]int{false: 1, true: 3} {
		svg, _ := render(t, Figure{OffScale: offScale, Series: []Series{s}})
		assert.Equal(t, want, greenMarkers(t, svg))
	}
}

func TestTicksAreRoundAndShort(t *testing.T) {
	for _, c := range []struct {
		axis
		want []string
	}{
		{axis{min: -0.31, max: 0.31}, []string{"−0.3", "−0.2", "−0.1", "0", "0.1", "0.2", "0.3"}},
		{axis{min: 0.9, max: 3.1, whole: true}, []string{"1", "2", "3"}},
		{axis{min: 0, max: 2.1e-9}, []string{"0", "5e−10", "1e−9", "1.5e−9", "2e−9"}},
		{axis{min: -0.1, max: 1.1, log: true}, []string{"1", "2", "5", "10"}},
		{axis{min: -13, max: 1, log: true}, []string{"1e−12", "1e−10", "1e−8", "1e−6", "1e−4", "1e−2", "1e0"}},
	} {
		var labels []string
		for _, tick := range c.ticks() {
			labels = append(labels, tick.Label)
		}
		assert.Equal(t, c.want, labels)
	}
}

func TestLongSeriesAreThinnedButKeepTheirPeaks(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	y, points := make([]float64, 100_000), make([]vg.Point, 100_000)
	for i := range y {
		y[i] = rng.NormFloat64()
		points[i] = vg.Point{X: vg.Length(i) / 300, Y: vg.Length(y[i])}
	}
	points[777].Y, points[778].Y = 50, -50
	assert.Subset(t, envelope(points), points[777:779])
	for _, style := range []Style{Line, Stems, Points} {
		svg, _ := render(t, Figure{Series: []Series{{Y: y, Style: style}}})
		assert.Less(t, len(svg), 2<<20, style)
	}
}

func TestPNGHasTheDataWhereTheAxesSay(t *testing.T) {
	path := filepath.Join(t.TempDir(), "plot.PNG")
	corner := Figure{XRange: Range{0, 10}, YRange: Range{0, 10}, Series: []Series{{X: []float64{9}, Y: []float64{9}, Color: Green}}}
	require.NoError(t, Save(path, Figure{}, corner))
	content, err := os.ReadFile(path)
	require.NoError(t, err)
	img, err := png.Decode(bytes.NewReader(content))
	require.NoError(t, err)
	size, found := img.Bounds().Size(), 0
	for y := range size.Y {
		for x := range size.X {
			if img.At(x, y) == Green {
				found++
				require.True(t, x > size.X*9/10 && y < size.Y/5, "ink at %d, %d of %v", x, y, size)
			}
		}
	}
	assert.Positive(t, found)
}

func TestPiecesOfAPathAreShortAndHaveExactlyItsSegments(t *testing.T) {
	segments := func(into map[[2]vg.Point]bool, path vg.Path) {
		for i, part := range path {
			if part.Type == vg.LineComp {
				into[[2]vg.Point{path[i-1].Pos, part.Pos}] = true
			}
		}
	}
	var path vg.Path
	for i := range 1000 {
		if at := (vg.Point{X: vg.Length(i)}); i%47 == 0 {
			path.Move(at)
		} else {
			path.Line(at)
		}
	}
	want, got := map[[2]vg.Point]bool{}, map[[2]vg.Point]bool{}
	segments(want, path)
	inPieces(path, true, func(piece vg.Path) {
		assert.LessOrEqual(t, len(piece), pieceLength)
		segments(got, piece)
	})
	assert.Equal(t, want, got)
}

func TestUnknownExtensionIsWrongInput(t *testing.T) {
	err := Save(filepath.Join(t.TempDir(), "plot.pdf"), Figure{})
	assert.ErrorContains(t, err, ".svg or .png")
	assert.True(t, fault.IsInput(err))
}
