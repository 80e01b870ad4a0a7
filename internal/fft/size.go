package fft

import (
	"math"

	"github.com/splista/splista/internal/kernel"
)

// GoodSize returns the length from n up that is the fastest to transform. It
// has no prime factor above 5, and is its own good size.
func GoodSize(n int) int {
	best, least := 1, math.Inf(1)
	for fives := 1; fives/5 < n; fives *= 5 {
		for odd := fives; odd/3 < n; odd *= 3 {
			size := odd
			for size < n {
				size *= 2
			}
			// An image has as many lines as each has points.
			if cost := float64(size) * lineCost(size); cost < least {
				best, least = size, cost
			}
		}
	}
	return best
}

// radices returns the stages of a DFT of n points, or false if n has a prime
// factor that no butterfly takes.
func radices(n int) (list []int, ok bool) {
	for n%2 == 0 {
		radix := min(n&-n, 8)
		if n&-n == 16 { // 4·4 is faster than 8·2
			radix = 4
		}
		list, n = append(list, radix), n/radix
	}
	for radix := 3; radix <= kernel.MaxRadix; radix += 2 {
		for n%radix == 0 {
			list, n = append(list, radix), n/radix
		}
	}
	return list, n == 1
}

// chooseMethod folds a signal into the cheapest grid, unless a large prime
// factor would leave most lanes of every grid empty. The choice depends on the
// size alone, so the order of coefficients does too.
func chooseMethod[T kernel.Float](rows, cols int) method[T] {
	if rows > 1 && cols > 1 {
		return newGrid[T](rows, cols, false)
	}
	n := rows * cols
	rows, cost := cheapestFold(n)
	if _, smooth := radices(n); !smooth {
		const transforms = 5 // four, and the products between them
		if _, padded := cheapestFold(longChirpSize(n)); transforms*padded < cost {
			return newLongChirp[T](n)
		}
	}
	return newGrid[T](rows, n/rows, true)
}

// cheapestFold returns the best number of rows for a signal of n samples.
func cheapestFold(n int) (rows int, cost float64) {
	cost = math.Inf(1)
	for d := 1; d*d <= n; d++ {
		if n%d != 0 {
			continue
		}
		for _, r := range []int{d, n / d} {
			columnStrips, rowStrips := (n/r+pointSize-1)/pointSize, r/2/lanes+1
			if c := float64(columnStrips)*lineCost(r) + float64(rowStrips)*lineCost(n/r); c < cost {
				rows, cost = r, c
			}
		}
	}
	return rows, cost
}

// lineCost estimates the work on a strip of n points, in passes over one point.
func lineCost(n int) float64 {
	list, ok := radices(n)
	if !ok {
		return 2 * lineCost(chirpSize(n))
	}
	passes := 3.0 // to bring the points in and out
	for _, radix := range list {
		passes += max(1, float64(radix)/8)
	}
	// Long strips fall out of the caches.
	return passes * float64(n) * (1 + float64(n)/4096)
}
