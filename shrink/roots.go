package shrink

import "math"

// curve returns a function's value and slope.
type curve func(u float64) (value, slope float64)

// newtonTolerance is the relative step below which Newton's method, being
// quadratic, has nothing left to gain.
const newtonTolerance = 1e-12

// march runs Newton's method on f from start towards limit, and reports whether
// it met a root on a rising stretch. f must be convex when limit < start and
// concave otherwise: the iterates then never pass the nearest root, so a
// falling slope or an iterate beyond limit proves that there is none.
func march(f curve, start, limit float64) (root float64, found bool) {
	direction := math.Copysign(1, limit-start)
	u := start
	for range 200 {
		value, slope := f(u)
		if !(slope > 0) {
			return 0, false
		}
		step := -value / slope
		if step*direction <= 0 {
			return u + step, true
		}
		u += step
		if (u-limit)*direction > 0 {
			return 0, false
		}
		if math.Abs(step) <= newtonTolerance*math.Abs(u) {
			break
		}
	}
	return u, true
}

// bracketed returns the root of an increasing f within 0 ≤ lo ≤ hi, by Newton's
// method from start, with bisection wherever that leaves the bracket or crawls.
func bracketed(f curve, start, lo, hi float64) float64 {
	u, previous := start, math.Inf(1)
	for range 200 {
		value, slope := f(u)
		switch {
		case value == 0:
			return u
		case value < 0:
			lo = u
		default:
			hi = u
		}
		step := math.Abs(value / slope)
		next := u - value/slope
		if step <= newtonTolerance*u && next >= lo && next <= hi {
			return next
		}
		if !(next > lo && next < hi && step <= previous/2) {
			if next = midway(lo, hi); next == lo {
				return hi
			}
		}
		u, previous = next, math.Abs(next-u)
	}
	return u
}

// midway halves the count of floats between lo ≤ hi, so that bisection ends
// within 65 steps at any scale. It returns lo when nothing lies between.
func midway(lo, hi float64) float64 {
	if lo < 0 && hi > 0 {
		return 0
	}
	a, b := math.Float64bits(math.Abs(lo)), math.Float64bits(math.Abs(hi))
	if lo < 0 {
		return -math.Float64frombits(a - (a-b)/2)
	}
	return math.Float64frombits(a + (b-a)/2)
}

// lastWhere returns the largest float in [lo, hi) at which holds is true. It
// must be true from lo up to some point and false after it.
func lastWhere(holds func(float64) bool, lo, hi float64) float64 {
	for {
		mid := midway(lo, hi)
		switch {
		case mid == lo:
			return lo
		case holds(mid):
			lo = mid
		default:
			hi = mid
		}
	}
}

// lastZero returns the end of the dead zone of a shrinkage.
func lastZero(s func(float64) float64) float64 {
	return lastWhere(func(y float64) bool { return s(y) == 0 }, 0, math.MaxFloat64)
}

// power is math.Pow for t > 0, with square roots for the exponents that
// p = ±½ leads to.
func power(t, exponent float64) float64 {
	switch exponent {
	case -0.5:
		return 1 / math.Sqrt(t)
	case -1.5:
		return 1 / (t * math.Sqrt(t))
	}
	return math.Pow(t, exponent)
}
