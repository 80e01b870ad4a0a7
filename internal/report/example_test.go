package report

import (
	"bytes"
	"image"
	"image/png"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// withRivals returns an example whose measurement is NaN, whose TV estimate is
// half the truth, and whose learned one is twice it.
func withRivals(truth []float64, width int) Example {
	times := func(factor float64) []float64 {
		x := make([]float64, len(truth))
		for i := range x {
			x[i] = factor * truth[i]
		}
		return x
	}
	return Example{
		Truth: truth, Width: width, Measured: Estimate{Method: Method{Name: "Measurement"}, Signal: times(math.NaN())},
		Estimates: []Estimate{{learned, times(2), &PictureScore{31.234, 0.9}}, {Method{"TV", TV}, times(0.5), nil}},
	}
}

func decoded(t *testing.T, b bitmap) *image.Gray {
	t.Helper()
	img, err := png.Decode(bytes.NewReader(b))
	require.NoError(t, err)
	return img.(*image.Gray)
}

func TestImagesStandSideBySideOnOneScaleWithAZoomOnTheDetail(t *testing.T) {
	const rows, cols = 40, 60
	truth := make([]float64, rows*cols)
	truth[37*cols+57] = 4
	e := withRivals(truth, cols)
	p := e.pictures()
	require.Len(t, p.Panels, 4)
	assert.Equal(t, []float64{83.33, 75, 16.67, 25}, []float64{p.Box.Left, p.Box.Top, p.Box.Width, p.Box.Height})
	for i, want := range []struct {
		name string
		grey uint8
	}{{"Truth", 255}, {"Measurement", 0}, {"TV", 128}, {"Learned", 255}} {
		whole := decoded(t, p.Panels[i].Whole)
		assert.Equal(t, want.name, p.Panels[i].Name)
		assert.Equal(t, image.Pt(cols, rows), whole.Rect.Size())
		assert.Equal(t, want.grey, whole.GrayAt(57, 37).Y, want.name)
		assert.Equal(t, want.grey, decoded(t, p.Panels[i].Zoom).GrayAt(7, 7).Y, want.name)
	}
	page, _ := written(t, t.TempDir(), Results{Example: e})
	assert.Equal(t, 8, strings.Count(page, `src="data:image/png`))
	assert.Contains(t, page, "PSNR 31.23 dB, SSIM 0.900")
	assert.NotContains(t, page, "ZgotmplZ", "the template refused a value")
}

func TestLargeImageIsAveragedDown(t *testing.T) {
	const cols = 2*longestSide - 1
	stripes := make([]float64, 3*cols)
	for i := range stripes {
		stripes[i] = float64(i % cols % 2)
	}
	img := decoded(t, Example{Truth: stripes, Width: cols}.pictures().Panels[0].Whole)
	assert.Equal(t, image.Pt(longestSide, 2), img.Rect.Size())
	assert.Equal(t, []uint8{128, 0}, img.Pix[len(img.Pix)-2:])
}

func TestDenseSignalsAreTracesWithAZoomOnTheStep(t *testing.T) {
	truth := make([]float64, 1000)
	for i := 700; i < len(truth); i++ {
		truth[i] = 1
	}
	plots := (&builder{Results: Results{Example: withRivals(truth, 0)}}).example().Plots
	require.Len(t, plots, 3)
	require.Len(t, plots[0].Series, 4)
	assert.Less(t, plots[0].Series[2].Y[999], plots[0].Series[0].Y[0], "traces do not cross")
	assert.Subset(t, plots[1].Series[3].X, []float64{699, 700})
	assert.Subset(t, plots[1].Series[3].Y, []float64{0, 2})

	assert.Len(t, (&builder{Results: Results{Example: withRivals([]float64{1}, 0)}}).example().Plots, 3)
}
