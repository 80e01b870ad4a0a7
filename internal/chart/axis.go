package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
)

// largest bounds the coordinates, so that differences of them stay finite.
const largest = 1e300

// axis maps values to coordinates: the values themselves, or their logarithms.
type axis struct {
	log      bool
	min, max float64 // coordinates of the ends
	whole    bool    // every value is an integer, so ticks must be too
}

// coordinate returns NaN for a value that has no place on the axis.
func (a axis) coordinate(v float64) float64 {
	if a.log {
		v = math.Log10(v)
	}
	if math.Abs(v) > largest {
		return math.NaN()
	}
	return v
}

// fraction returns 0 at the low end of the axis and 1 at the high end.
func (a axis) fraction(v float64) float64 {
	return (a.coordinate(v) - a.min) / (a.max - a.min)
}

func newAxis(log bool) axis {
	return axis{log: log, min: math.Inf(1), max: math.Inf(-1), whole: true}
}

func (a *axis) include(v float64) {
	if c := a.coordinate(v); !math.IsNaN(c) {
		a.min, a.max = min(a.min, c), max(a.max, c)
		a.whole = a.whole && v == math.Trunc(v)
	}
}

// settle gives the axis its final ends: those of fixed if they are usable, and
// otherwise those of the data with a margin.
func (a *axis) settle(fixed Range, margin float64) {
	if low, high := a.coordinate(fixed.Min), a.coordinate(fixed.Max); low < high {
		a.min, a.max = low, high
		a.whole = a.whole && high-low >= 2
		return
	}
	if a.min > a.max {
		a.min, a.max = 0, 1
	}
	pad := margin * (a.max - a.min)
	if size := max(math.Abs(a.min), math.Abs(a.max)); a.max-a.min <= 1e-12*size || size < 1/largest {
		pad = size / 10
		if a.whole || a.log || size < 1/largest {
			pad = max(pad, 1)
		}
	}
	a.min, a.max = a.min-pad, a.max+pad
}

// fitAxes returns axes that show the figure's series.
func fitAxes(f Figure) (x, y axis) {
	x, y = newAxis(f.LogX), newAxis(f.LogY)
	margin := 0.06
	for _, s := range f.Series {
		for i := range s.len() {
			u, v := s.at(i)
			hidden := f.XRange.Min < f.XRange.Max && (u < f.XRange.Min || u > f.XRange.Max)
			if f.OffScale && !hidden && math.IsInf(v, 0) {
				x.include(u)
				margin = 0.13 // room for the arrow
			}
			if hidden || math.IsNaN(x.coordinate(u)+y.coordinate(v)) {
				continue
			}
			x.include(u)
			y.include(v)
			y.include(v - s.errorAt(i))
			y.include(v + s.errorAt(i))
		}
		if s.Style == Stems {
			y.include(0)
		}
	}
	if n := len(f.Categories); n > 0 {
		f.XRange = Range{Min: -0.5, Max: float64(n) - 0.5}
	}
	x.settle(f.XRange, 0.03)
	y.settle(f.YRange, margin)
	return x, y
}

// ticks returns about six round values, in coordinates. (gonum's own print
// every digit of 1e-9 and can leave an axis with two labels.)
func (a axis) ticks() []plot.Tick {
	if a.log {
		return a.logTicks()
	}
	least := 0.0
	if a.whole {
		least = 1
	}
	return labelled(roundValues(a.min, a.max, least))
}

func (a axis) logTicks() []plot.Tick {
	var values []float64
	switch decades := a.max - a.min; {
	case decades < 1:
		values = roundValues(math.Pow(10, a.min), math.Pow(10, a.max), 0)
	case decades < 2.5:
		for e := math.Floor(a.min); e <= a.max; e++ {
			values = append(values, math.Pow(10, e), 2*math.Pow(10, e), 5*math.Pow(10, e))
		}
	default:
		for _, e := range roundValues(a.min, a.max, 1) {
			values = append(values, math.Pow(10, e))
		}
	}
	ticks := labelled(values)
	for i := range ticks {
		ticks[i].Value = math.Log10(ticks[i].Value)
	}
	return slices.DeleteFunc(ticks, func(t plot.Tick) bool { return t.Value < a.min || t.Value > a.max })
}

// roundValues returns the multiples in [low, high] of a step that is 1, 2 or 5
// times a power of ten, and no smaller than least.
func roundValues(low, high, least float64) []float64 {
	const most = 8
	rough := max((high-low)/most, least)
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	step := 10 * power
	for _, m := range []float64{5, 2, 1} {
		if m*power >= rough {
			step = m * power
		}
	}
	var values []float64
	for k := range most + 1 {
		if v := (math.Ceil(low/step) + float64(k)) * step; v <= high {
			values = append(values, v)
		}
	}
	return values
}

// labelled writes values in plain decimals, unless those would be long.
func labelled(values []float64) []plot.Tick {
	format := byte('f')
	for _, v := range values {
		if v != 0 && (math.Abs(v) < 0.99e-4 || math.Abs(v) > 1e6) {
			format = 'e'
		}
	}
	tidy := strings.NewReplacer("e+0", "e", "e+", "e", "e-0", "e−", "-", "−")
	ticks := make([]plot.Tick, len(values))
	for i, v := range values {
		ticks[i] = plot.Tick{Value: v, Label: "0"}
		// Fourteen digits drop the rounding error of the multiplication.
		if short, err := strconv.ParseFloat(strconv.FormatFloat(v, 'e', 13, 64), 64); err == nil && v != 0 {
			ticks[i].Label = tidy.Replace(strconv.FormatFloat(short, format, -1, 64))
		}
	}
	return ticks
}
