package mri

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/fft"
)

// MaxSide is the most rows or columns an image may have.
const MaxSide = 4096

// Scan is some Fourier samples of a real image. KSpace and Mask are row-major
// and as numpy.fft.fft2 gives them: unnormalized, with DC first.
type Scan struct {
	Rows, Cols int
	KSpace     []complex128 // ignored outside the mask
	Mask       []bool
	// Sigma is the standard deviation of the noise in the real and in the
	// imaginary part of each sample, and 0 for exact data.
	Sigma float64
}

// Simulate returns the exact samples of an image within a mask.
func Simulate(image mat.Matrix, mask []bool) *Scan {
	rows, cols := image.Dims()
	spectrum := fft.Spectrum(mat.DenseCopyOf(image).RawMatrix().Data, rows, cols)
	return &Scan{Rows: rows, Cols: cols, KSpace: spectrum, Mask: mask}
}

// NewScan checks a user's k-space and mask, and returns them as a scan. If
// shifted, they have DC in the middle, as after fftshift.
func NewScan(kspace *mat.CDense, mask mat.Matrix, shifted bool) (*Scan, error) {
	rows, cols := kspace.Dims()
	if r, c := mask.Dims(); r != rows || c != cols {
		return nil, fault.Inputf("the k-space is %d×%d but the mask is %d×%d: they must have the same shape", rows, cols, r, c)
	}
	if max(rows, cols) > MaxSide {
		return nil, fault.Inputf("the k-space is %d×%d, but the limit is %d a side", rows, cols, MaxSide)
	}
	s := &Scan{Rows: rows, Cols: cols, KSpace: make([]complex128, rows*cols), Mask: make([]bool, rows*cols)}
	for i := range s.Mask {
		r, c := i/cols, i%cols
		if shifted {
			r, c = (r+rows/2)%rows, (c+cols/2)%cols
		}
		flag := mask.At(r, c)
		if flag != 0 && flag != 1 && flag != 255 {
			return nil, fault.Inputf("the mask is %g at row %d, column %d, but must hold only 0 and 1", flag, r+1, c+1)
		}
		s.KSpace[i], s.Mask[i] = kspace.At(r, c), flag != 0
	}
	if samples, _ := s.Count(); samples == 0 {
		return nil, fault.Inputf("the mask is all 0: put 1 where the k-space was measured")
	}
	return s, nil
}

// SigmaAt returns the Sigma of noise that lies snr dB below the samples.
func (s *Scan) SigmaAt(snr float64) float64 { return s.rms() * math.Pow(10, -snr/20) / math.Sqrt2 }

// AddNoise adds white Gaussian noise to the samples, and sets Sigma.
func (s *Scan) AddNoise(sigma float64, rng *rand.Rand) {
	s.Sigma = sigma
	for i, measured := range s.Mask {
		if measured {
			s.KSpace[i] += complex(s.Sigma*rng.NormFloat64(), s.Sigma*rng.NormFloat64())
		}
	}
}

// Count returns the number of samples, and of the real values that they fix.
func (s *Scan) Count() (samples, values int) {
	for i, measured := range s.Mask {
		if measured {
			samples++
		}
		if measured || s.Mask[s.mirror(i)] {
			values++
		}
	}
	return samples, values
}

// Asymmetry estimates Sigma from the pairs of opposite samples, which for a
// real image differ by noise alone. It also returns the estimate relative to
// the size of the samples. Both are 0 if there is no pair.
func (s *Scan) Asymmetry() (sigma, relative float64) {
	var norm, count float64
	for i, measured := range s.Mask {
		if j := s.mirror(i); measured && s.Mask[j] {
			norm = math.Hypot(norm, cmplx.Abs(s.KSpace[i]-cmplx.Conj(s.KSpace[j])))
			count++
		}
	}
	if norm == 0 {
		return 0, 0
	}
	sigma = norm / math.Sqrt(4*count)
	return sigma, sigma * math.Sqrt2 / s.rms()
}

// LooksShifted reports whether the samples are much stronger around the middle
// of the array than around DC.
func (s *Scan) LooksShifted() bool {
	var middle, corners float64
	for i, measured := range s.Mask {
		if !measured {
			continue
		}
		down := math.Abs(float64(i/s.Cols)/float64(s.Rows) - 0.5)
		across := math.Abs(float64(i%s.Cols)/float64(s.Cols) - 0.5)
		if max(down, across) < 0.125 {
			middle += cmplx.Abs(s.KSpace[i])
		} else if min(down, across) > 0.375 {
			corners += cmplx.Abs(s.KSpace[i])
		}
	}
	return middle > 2*corners
}

// MaskLooksWrong reports whether the k-space is zero-filled, but not by this mask:
// it is exactly 0 at many of the samples, and not 0 at as many other places.
func (s *Scan) MaskLooksWrong() bool {
	var empty, stray int
	for i, measured := range s.Mask {
		if zero := s.KSpace[i] == 0; measured && zero {
			empty++
		} else if !measured && !zero {
			stray++
		}
	}
	samples, _ := s.Count()
	return 4*min(empty, stray) > samples && 2*stray < 3*empty
}

// IsReal reports whether the samples are not all 0 but have no imaginary part.
// Only an image with point symmetry has such a k-space.
func (s *Scan) IsReal() bool {
	for i, measured := range s.Mask {
		if measured && imag(s.KSpace[i]) != 0 {
			return false
		}
	}
	return s.rms() > 0
}

func (s *Scan) mirror(i int) int { return fft.Mirror(i, s.Rows, s.Cols) }

func (s *Scan) rms() float64 {
	var norm, count float64
	for i, measured := range s.Mask {
		if measured {
			norm = math.Hypot(norm, cmplx.Abs(s.KSpace[i]))
			count++
		}
	}
	return norm / math.Sqrt(count)
}
