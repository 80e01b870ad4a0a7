package media

import "math"

// bandPixels is about how many pixels a core converts at a time.
const bandPixels = 1 << 18

// sampleBytes returns the size of a sample in a file of the format.
func (s Signal) sampleBytes(f Format) int {
	switch {
	case f == WAV && s.Bits > 0:
		return s.Bits / 8
	case s.Bits == 8:
		return 1
	}
	return 2
}

// samplesInPixel counts alpha too. Few programs read a grey TIFF with alpha, so
// that is stored as colour.
func (s Signal) samplesInPixel(f Format) int {
	switch {
	case s.Alpha == nil:
		return len(s.Channels)
	case f == TIFF:
		return 4
	}
	return len(s.Channels) + 1
}

// pack fills dst with the pixels from the first on, as the format stores them:
// interleaved, with the high byte first in PNG and last in TIFF.
func (s Signal) pack(dst []byte, f Format, first int) {
	size, samples := s.sampleBytes(f), s.samplesInPixel(f)
	step, high, top := size*samples, 0, float64(int(1)<<(8*size)-1)
	if f == TIFF {
		high = size - 1
	}
	put := func(at, level int) {
		if size == 1 {
			dst[at] = byte(level)
		} else {
			dst[at+high], dst[at+1-high] = byte(level>>8), byte(level)
		}
	}
	last := first + len(dst)/step
	if s.Alpha != nil {
		samples--
		for i, a := range s.Alpha[first:last] {
			put(i*step+samples*size, int(float64(a)*top/math.MaxUint16+0.5))
		}
	}
	for k := range samples {
		for i, v := range s.Channels[k%len(s.Channels)][first:last] {
			if v < 0 { // faster than max and min, which must mind NaN
				v = 0
			} else if v > 1 {
				v = 1
			}
			put(i*step+k*size, int(v*top+0.5))
		}
	}
}
