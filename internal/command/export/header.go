package export

import (
	"context"
	_ "embed"
	"fmt"
	"io"
	"math"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
	"text/template"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/layerview"
	"github.com/splista/splista/unroll"
)

//go:embed header.tmpl
var headerTemplate string

// header is what the template needs. A cubic is fixed by its values and slopes
// at both ends, so samples at the knots alone give the spline back.
type header struct {
	layerview.View
	Name     string // starts every C name
	Single   bool   // float, not double
	Only     int    // the one layer exported, or 0
	MaxError float64
	// Depth is the number of layers exported.
	Depth int
	// Constants hold one value each, and Arrays one for each layer or table.
	Constants, Arrays []variable
	// Bank is the first layer's, if it has one, and Taps are those of all tables.
	Bank *unroll.Bank
	Taps []float64
	// First has the index of each table's first knot, and then their total.
	First        []int
	Z, Phi, DPhi []float64
	Complex      bool

	correction *jsonNoise
}

type variable struct {
	Name   string
	Values []float64
	// PerTable is set for an array with a value for each table.
	PerTable bool
}

func (j job) saveHeader(context.Context) (Summary, error) {
	h := header{View: j.View, Name: identifier(j.path), Single: j.fitsFloat32(), Only: j.Layer, First: []int{0}, correction: j.noise()}
	h.Complex, h.Weights = j.complex(), j.weights()
	for _, s := range j.shrinkages {
		t := sample(s, s.Knots())
		h.Z, h.Phi, h.DPhi = append(h.Z, t.z...), append(h.Phi, t.phi...), append(h.DPhi, t.dphi...)
		h.First = append(h.First, len(h.Z))
		if j.Banks {
			h.Bank, h.Taps = j.Layers[0].Bank, append(h.Taps, s.Taps()...)
		}
		if h.Single {
			h.MaxError = max(h.MaxError, cubicError[float32](t))
		} else {
			h.MaxError = max(h.MaxError, cubicError[float64](t))
		}
	}
	h.addScalars()
	summary := Summary{Tables: len(j.shrinkages), Points: len(h.Z), MaxError: h.MaxError, Interpolation: "cubic"}
	return summary, j.save(h.write)
}

func (h *header) addScalars() {
	first, last := 1, len(h.Layers)
	if h.Only > 0 {
		first, last = h.Only, h.Only
	}
	h.Depth = last - first + 1
	for _, scalar := range h.Scalars {
		v := variable{Name: scalar.Name, PerTable: scalar.Scope == layerview.PerTable}
		for number := first; number <= last; number++ {
			for i, s := range h.At(number) {
				if i == 0 || v.PerTable {
					v.Values = append(v.Values, h.Value(scalar, s))
				}
			}
		}
		if scalar.Scope == layerview.PerNetwork {
			h.Constants = append(h.Constants, v)
		} else {
			h.Arrays = append(h.Arrays, v)
		}
	}
}

// Instructions returns the lines of the recipe, with the header's names in them.
func (h header) Instructions() []string {
	return strings.Split(strings.NewReplacer("${name}", h.Name, "${NAME}", strings.ToUpper(h.Name)).Replace(h.Recipe), "\n")
}

// fitsFloat32 reports whether the network runs in float32 and its numbers,
// which are in the user's units here, stay well within that type's range.
func (j job) fitsFloat32() bool {
	fits := func(v float64) bool { return v == 0 || (v > 1e-25 && v < 1e25) }
	for _, s := range j.shrinkages {
		if !fits(s.Threshold) || !fits(s.Step) || j.Banks && !fits(s.Bank.Rho) {
			return false
		}
	}
	return j.Precision == unroll.Float32 && fits(j.Sigma)
}

var notInIdentifier = regexp.MustCompile(`[^a-z0-9]+`)

// identifier makes a C name from a file's, so that a program can include
// several exports.
func identifier(path string) string {
	stem := strings.ToLower(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
	name := strings.Trim(notInIdentifier.ReplaceAllString(stem, "_"), "_")
	if name == "" || name[0] <= '9' {
		return strings.TrimSuffix("splista_"+name, "_")
	}
	return name
}

// cubicError repeats the arithmetic of the header's function in the type T,
// and returns the largest distance from φ that it meets between the end knots.
func cubicError[T kernel.Float](t table) float64 {
	const probes = 64
	largest := 0.0
	for i := range len(t.z) - 1 {
		left, phi, h := T(t.z[i]), T(t.phi[i]), T(t.z[i+1])-T(t.z[i])
		chord := (T(t.phi[i+1]) - phi) / h
		a, b := T(t.dphi[i])-chord, T(t.dphi[i+1])-chord
		for k := range probes {
			z := left + h*(T(k)+0.618)/probes
			d := z - left
			u := d / h
			largest = max(largest, math.Abs(float64(phi+d*(chord+(1-u)*(a*(1-u)-b*u)))-t.Shrink(float64(z))))
		}
	}
	return largest
}

// Real writes v as a C constant of the header's type.
func (h header) Real(v float64) string {
	if !h.Single {
		return strconv.FormatFloat(v, 'e', -1, 64)
	}
	return strconv.FormatFloat(float64(float32(v)), 'e', -1, 32) + "f"
}

// Reals writes the initializer of an array.
func (h header) Reals(values []float64) string { return initializer(values, 5, h.Real) }

// Firsts writes the initializer of First.
func (h header) Firsts() string { return initializer(h.First, 12, strconv.Itoa) }

func initializer[T int | float64](values []T, perLine int, format func(T) string) string {
	var text strings.Builder
	for i, v := range values {
		if i%perLine == 0 {
			text.WriteString("\n   ")
		}
		fmt.Fprintf(&text, " %s,", format(v))
	}
	return "{" + text.String() + "\n}"
}

func (h header) write(w io.Writer) error {
	t, err := template.New("header").Funcs(template.FuncMap{"upper": strings.ToUpper}).Parse(headerTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, h)
}
