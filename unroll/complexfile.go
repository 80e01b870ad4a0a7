package unroll

import (
	"errors"
	"fmt"
	"slices"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/linop"
)

// A complex operator is saved as its real part, with the imaginary part under the
// same names after imaginaryPrefix. The key "complex" names its complex sides.
const imaginaryPrefix = "imag_"

// The operators of linop.NewComplexFourier.
const forwardDFT, inverseDFT = "dft", "idft"

var sideNames = map[ability.Complex]string{{X: true, Y: true}: "xy", {Y: true}: "y"}

func complexEntries(op linop.Operator) []npz.Entry {
	can := ability.Of(op)
	m, n := ability.Samples(op)
	sides, shape := npz.Text("complex", sideNames[can.Complex]), npz.Ints("shape", []int64{int64(m), int64(n)})
	if d := can.DFT; d != nil {
		kind, row := forwardDFT, linop.Shape{Rows: 1, Cols: n}
		if d.Inverse {
			kind = inverseDFT
		}
		return []npz.Entry{sides, shape, npz.Text("operator", kind), signalEntry("mask", maskMatrix(d.Keep, row), row)}
	}
	saved := func(part linop.Operator) bool { return part == nil || ability.Of(part).Saved.Kind != "" }
	if can.Parts == nil || !saved(can.Parts.Re) || !saved(can.Parts.Im) {
		return []npz.Entry{sides, shape, npz.Text("operator", externalOperator)}
	}
	entries := slices.Insert(operatorEntries(can.Parts.Re), 0, sides)
	if can.Parts.Im != nil {
		for _, e := range operatorEntries(can.Parts.Im) {
			entries = append(entries, e.Under(imaginaryPrefix))
		}
	}
	return entries
}

// decodeSides is decodeOperator for a file that may hold a complex operator.
func decodeSides(a *npz.Archive, own linop.Operator) (linop.Operator, error) {
	var sides string
	if a.Has("complex") {
		sides = a.Text("complex")
	}
	switch {
	case own != nil && sideNames[ability.Of(own).Complex] != sides:
		return nil, errors.New("the operator must be complex where that of the model is, and only there")
	case sides == "":
		return decodeOperator(a, own)
	case own != nil:
		_, err := decodeShape(a)
		return own, err
	case sides == "xy" && (a.Text("operator") == forwardDFT || a.Text("operator") == inverseDFT):
		return decodeDFT(a)
	case sides == "xy":
		return decodeParts(a, linop.NewComplex)
	case sides == "y":
		return decodeParts(a, linop.NewRealToComplex)
	}
	return nil, fmt.Errorf("unknown complex sides %.40q", sides)
}

func decodeDFT(a *npz.Archive) (linop.Operator, error) {
	shape, err := decodeShape(a)
	if err != nil {
		return nil, err
	}
	keep, err := decodeKeep(a, shape)
	if err != nil {
		return nil, err
	}
	return linop.NewComplexFourier(keep, a.Text("operator") == inverseDFT)
}

func decodeParts(a *npz.Archive, join func(re, im linop.Operator) (linop.Operator, error)) (linop.Operator, error) {
	re, err := decodeOperator(a, nil)
	var im linop.Operator
	if err == nil && a.Has(imaginaryPrefix+"operator") {
		im, err = decodeOperator(a.Under(imaginaryPrefix), nil)
	}
	if err != nil {
		return nil, err
	}
	return join(re, im)
}
