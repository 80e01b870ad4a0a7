package quality_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/internal/quality"
)

// pictures returns waves with an edge, and a dimmed copy with pseudo-random noise.
func pictures(rows, cols int) (x, noisy []float64) {
	for k := range rows * cols {
		v := 0.5 + 0.4*math.Sin(float64(k/cols)*0.4)*math.Cos(float64(k%cols)*0.3)
		if k%cols > 10 {
			v += 0.1
		}
		x, noisy = append(x, v), append(noisy, 0.9*v+0.2*(float64((int64(k)*int64(k)*7919+int64(k)*13)%101)/101-0.3))
	}
	return x, noisy
}

// The values are those of scikit-image 0.19.3, with data_range=1.
func TestPicturesScoreAsInScikitImage(t *testing.T) {
	for _, c := range []struct {
		rows, cols int
		psnr, ssim float64
	}{
		{23, 31, 23.787813667687775, 0.9165703616622661},
		{7, 7, 23.454460322966938, 0.9009395366515324},
		{1, 50, 23.956033254938028, 0.24647741117604574},
	} {
		x, noisy := pictures(c.rows, c.cols)
		for _, peak := range []float64{1, 255} {
			floats.Scale(peak, x)
			floats.Scale(peak, noisy)
			assert.InDelta(t, c.psnr, quality.PSNR(x, noisy, peak), 1e-10)
			assert.InDelta(t, c.ssim, quality.SSIM(x, noisy, c.rows, c.cols, peak), 1e-10)
		}
	}
}

func TestPerfectAndBrokenPictures(t *testing.T) {
	x, broken := pictures(3, 9)
	assert.InDelta(t, 1, quality.SSIM(x, x, 3, 9, 1), 1e-12)
	assert.InDelta(t, 313, quality.PSNR(x, x, 1), 0.1)
	for _, broken[4] = range []float64{math.NaN(), math.Inf(1)} {
		assert.Zero(t, quality.SSIM(x, broken, 3, 9, 1))
		assert.Equal(t, math.Inf(-1), quality.PSNR(x, broken, 1))
	}
}

func BenchmarkSSIM(b *testing.B) {
	x, noisy := pictures(321, 481)
	for b.Loop() {
		quality.SSIM(x, noisy, 321, 481, 1)
	}
}
