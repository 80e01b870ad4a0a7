package media

import "math"

// LumaGain is the luma plane's size beside the grey of the same picture.
var LumaGain = math.Sqrt(3)

// Colour reports whether the channels are red, green and blue.
func (s Signal) Colour() bool { return s.Medium != Sound && len(s.Channels) == 3 }

// Grey returns the mean of the channels. A lone channel is not copied.
func (s Signal) Grey() []float64 {
	if len(s.Channels) == 1 {
		return s.Channels[0]
	}
	grey := make([]float64, s.Rows*s.Cols)
	for _, channel := range s.Channels {
		for i, v := range channel {
			grey[i] += v
		}
	}
	for i := range grey {
		grey[i] /= float64(len(s.Channels))
	}
	return grey
}

// ToPlanes turns red, green and blue, in place, into the opponent planes
//
//	luma = (R + G + B)/√3,  (R − B)/√2,  (R − 2G + B)/√6.
//
// Most of a picture's detail is then in the first. The transform is orthonormal,
// so white noise stays white and keeps its size. Other signals are left alone.
func (s *Signal) ToPlanes() {
	if !s.Colour() {
		return
	}
	a, b, c := 1/math.Sqrt(3), 1/math.Sqrt2, 1/math.Sqrt(6)
	s.mix([3][3]float64{{a, a, a}, {b, 0, -b}, {c, -2 * c, c}})
}

// FromPlanes undoes ToPlanes.
func (s *Signal) FromPlanes() {
	if !s.Colour() {
		return
	}
	a, b, c := 1/math.Sqrt(3), 1/math.Sqrt2, 1/math.Sqrt(6)
	s.mix([3][3]float64{{a, b, c}, {a, 0, -2 * c}, {a, -b, c}})
}

func (s *Signal) mix(m [3][3]float64) {
	p, q, r := s.Channels[0], s.Channels[1], s.Channels[2]
	for i := range p {
		u, v, w := p[i], q[i], r[i]
		p[i] = m[0][0]*u + m[0][1]*v + m[0][2]*w
		q[i] = m[1][0]*u + m[1][1]*v + m[1][2]*w
		r[i] = m[2][0]*u + m[2][1]*v + m[2][2]*w
	}
}
