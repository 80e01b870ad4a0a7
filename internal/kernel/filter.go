package kernel

// MaxTaps is the longest filter that Filter takes. Beyond it an FFT is faster.
const MaxTaps = 256

const (
	// filterChunk is the number of outputs computed from one window of input.
	filterChunk = 512
	// filterRun is the fewest outputs that keep the vector form busy.
	filterRun = 64
)

// Filter sets dst[i] = Σₖ taps[k]·x[i+k−lag], with x taken as zero outside its
// range. The slices dst and x may differ in length and must not overlap.
func Filter[T Float](dst, x, taps []T, lag int) {
	if len(taps) == 0 || len(taps) > MaxTaps {
		panic(errShape)
	}
	for from := 0; from < len(dst); from += filterChunk {
		to := min(from+filterChunk, len(dst))
		// A short last chunk repeats some outputs so as to fill a run.
		from := max(0, min(from, to-filterRun))
		start, end := from-lag, to-lag+len(taps)-1
		if start >= 0 && end <= len(x) {
			correlate(dst[from:to], x[start:end], taps)
			continue
		}
		var window [filterChunk + MaxTaps]T
		if start < len(x) && end > 0 {
			copy(window[max(0, -start):end-start], x[max(0, start):])
		}
		correlate(dst[from:to], window[:end-start], taps)
	}
}

// correlate sets dst[i] = Σₖ taps[k]·x[i+k].
func correlate[T Float](dst, x, taps []T) {
	i := correlateVector(dst, x, taps)
	for ; i+8 <= len(dst); i += 8 {
		sums := (*[8]T)(dst[i:])
		clear(sums[:])
		accumulate(sums, taps, x[i:], 1)
	}
	for ; i < len(dst); i++ {
		var sum T
		for k, tap := range taps {
			sum += tap * x[i+k]
		}
		dst[i] = sum
	}
}
