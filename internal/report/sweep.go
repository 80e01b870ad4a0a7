package report

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/splista/splista/internal/numeric"
)

// sweepKey is a key of a sweep and the values it takes.
type sweepKey struct {
	index  int
	name   string
	values []string
	// positions holds the values as numbers, or is nil if one is not a number.
	positions []float64
}

func (p Point) value(key int) string {
	if key >= len(p.Values) {
		return ""
	}
	return p.Values[key]
}

func (s Sweep) key(index int) sweepKey {
	k := sweepKey{index: index, name: s.Keys[index]}
	for _, p := range s.Points {
		if !slices.Contains(k.values, p.value(index)) {
			k.values = append(k.values, p.value(index))
		}
	}
	for _, value := range k.values {
		number, err := strconv.ParseFloat(value, 64)
		if err != nil || !numeric.Finite(number) {
			k.positions = nil
			break
		}
		k.positions = append(k.positions, number)
	}
	return k
}

// across returns the key to put on the x axis: one that varies, a numeric one
// if possible, and of those the one with the most values.
func (s Sweep) across() sweepKey {
	best := s.key(0)
	for i := 1; i < len(s.Keys); i++ {
		k := s.key(i)
		if cmp.Or(cmp.Compare(min(len(k.values), 2), min(len(best.values), 2)),
			cmp.Compare(len(k.positions), len(best.positions)),
			cmp.Compare(len(k.values), len(best.values))) > 0 {
			best = k
		}
	}
	return best
}

func (k sweepKey) position(p Point) float64 {
	i := slices.Index(k.values, p.value(k.index))
	if k.positions == nil {
		return float64(i)
	}
	return k.positions[i]
}

// logarithmic reports whether the values would crowd one end of a linear axis.
func (k sweepKey) logarithmic() bool {
	if len(k.positions) < 3 {
		return false
	}
	sorted := slices.Sorted(slices.Values(k.positions))
	low, middle, high := sorted[0], sorted[(len(sorted)-1)/2], sorted[len(sorted)-1]
	return low > 0 && high >= 16*low && middle < high/4+low
}

// setting writes the keys of a point with their values, but for the key skip.
func (s Sweep) setting(p Point, skip int) string {
	var parts []string
	for i, key := range s.Keys {
		if i != skip {
			parts = append(parts, key+" = "+p.value(i))
		}
	}
	return strings.Join(parts, ", ")
}

// same reports whether two rows of different points belong to one curve. Names
// may differ, as when each point chooses its own kind of network.
func (m Method) same(other Method) bool {
	return m.Role == other.Role && (m.Role != Other || m.Name == other.Name)
}

// methods returns each method that appears at any of the points, once.
func methods(points []Point) []Method {
	var all []Method
	for _, p := range points {
		for _, row := range p.Comparison {
			if i := slices.IndexFunc(all, row.same); i < 0 {
				all = append(all, row.Method)
			} else if all[i].Name != row.Name {
				all[i].Name = roleLooks[row.Role].label
			}
		}
	}
	return all
}

// row returns how a method did at the point, with NaN if it did not run there.
func (p Point) row(m Method) Row {
	if i := slices.IndexFunc(p.Comparison, func(r Row) bool { return r.same(m) }); i >= 0 {
		return p.Comparison[i]
	}
	return Row{Method: m, SNR: math.NaN()}
}
