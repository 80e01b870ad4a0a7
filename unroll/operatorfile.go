package unroll

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/linop"
)

// externalOperator stands in the file for an operator that it cannot hold.
const externalOperator = "external"

// maxLength bounds the signal length that a file may claim, which for the
// identity or a convolution no array in the file vouches for.
const maxLength = 1 << 27

// operatorDecoders makes each kind of operator from a file, for signals of a shape.
var operatorDecoders = map[string]func(*npz.Archive, linop.Shape) (linop.Operator, error){
	ability.Dense:       decodeDense,
	ability.Sparse:      decodeSparse,
	ability.Convolution: decodeConvolution,
	ability.Identity:    func(_ *npz.Archive, s linop.Shape) (linop.Operator, error) { return linop.NewIdentity(s), nil },
	ability.Mask:        decodeMask,
	ability.Fourier:     decodeFourier,
}

// operatorVersion returns the first format version that holds op.
func operatorVersion(op linop.Operator) int64 {
	saved := ability.Of(op).Saved
	filter := saved.Kernel != nil && saved.Kernel.RawMatrix().Rows == 1 && (saved.Mode == string(linop.Full) || saved.Mode == string(linop.Same))
	if !ability.Of(op).Complex.Y && linop.ShapeOf(op).Rows == 1 && (saved.Kind == "" || saved.Kind == ability.Dense || filter) {
		return 1
	}
	return 2
}

func operatorEntries(op linop.Operator) []npz.Entry {
	if ability.Of(op).Complex.Y {
		return complexEntries(op)
	}
	m, n := op.Dims()
	saved, shape := ability.Of(op).Saved, linop.ShapeOf(op)
	if saved.Kind == "" {
		saved.Kind = externalOperator
	}
	entries := []npz.Entry{npz.Ints("shape", []int64{int64(m), int64(n)}), npz.Text("operator", saved.Kind)}
	if operatorVersion(op) > 1 {
		entries = append(entries, npz.Ints("signal_shape", []int64{int64(shape.Rows), int64(shape.Cols)}))
	}
	if saved.Matrix != nil {
		entries = append(entries, npz.Matrix("H", saved.Matrix))
	}
	if saved.Columns != nil {
		entries = append(entries, sparseEntries(saved.Columns)...)
	}
	if saved.Kernel != nil {
		entries = append(entries, signalEntry("kernel", saved.Kernel, shape), npz.Text("mode", saved.Mode))
	}
	if saved.Keep != nil {
		entries = append(entries, signalEntry("mask", maskMatrix(saved.Keep, shape), shape))
	}
	if saved.Rate != 0 {
		entries = append(entries, npz.Float("mask_rate", saved.Rate), npz.Int("mask_seed", int64(saved.Seed)))
	}
	return entries
}

// signalEntry saves a row as a 1-D array if the signals are 1-D too.
func signalEntry(name string, a *mat.Dense, signals linop.Shape) npz.Entry {
	if a.RawMatrix().Rows == 1 && signals.Rows == 1 {
		return npz.Floats(name, a.RawRowView(0))
	}
	return npz.Matrix(name, a)
}

func maskMatrix(keep []bool, shape linop.Shape) *mat.Dense {
	values := make([]float64, len(keep))
	for i, kept := range keep {
		if kept {
			values[i] = 1
		}
	}
	return mat.NewDense(shape.Rows, shape.Cols, values)
}

// decodeOperator returns the file's operator, or own in its place if not nil.
func decodeOperator(a *npz.Archive, own linop.Operator) (linop.Operator, error) {
	shape, err := decodeShape(a)
	if err != nil {
		return nil, err
	}
	if own != nil {
		if _, n := own.Dims(); n != shape.Len() || shape.Rows == 1 {
			return own, nil
		}
		return linop.WithShape(own, shape)
	}
	kind := a.Text("operator")
	decode, ok := operatorDecoders[kind]
	if !ok {
		return nil, fmt.Errorf("unknown operator %.40q", kind)
	}
	return decode(a, shape)
}

func decodeShape(a *npz.Archive) (linop.Shape, error) {
	dims := a.Ints("shape")
	if len(dims) != 2 || dims[1] < 1 || dims[1] > maxLength {
		return linop.Shape{}, fmt.Errorf("the operator's shape is %v", dims[:min(len(dims), 4)])
	}
	if !a.Has("signal_shape") {
		return linop.Shape{Rows: 1, Cols: int(dims[1])}, nil
	}
	s := a.Ints("signal_shape")
	if len(s) != 2 || s[0] < 1 || dims[1]%s[0] != 0 || dims[1]/s[0] != s[1] {
		return linop.Shape{}, fmt.Errorf("signals of shape %v do not have %d samples", s[:min(len(s), 4)], dims[1])
	}
	return linop.Shape{Rows: int(s[0]), Cols: int(s[1])}, nil
}

func decodeDense(a *npz.Archive, shape linop.Shape) (linop.Operator, error) {
	h := a.Matrix("H")
	if a.Err() != nil {
		return nil, a.Err()
	}
	op, err := linop.NewDense(h)
	if err != nil || shape.Rows == 1 {
		return op, err
	}
	return linop.WithShape(op, shape)
}

func decodeConvolution(a *npz.Archive, shape linop.Shape) (linop.Operator, error) {
	kernel, mode := decodeSignal(a, "kernel"), a.Text("mode")
	if a.Err() != nil {
		return nil, a.Err()
	}
	return linop.NewConvolution2D(kernel, shape, linop.Mode(mode))
}

// decodeSignal undoes signalEntry.
func decodeSignal(a *npz.Archive, name string) *mat.Dense {
	if a.Axes(name) == 2 {
		return a.Matrix(name)
	}
	if values := a.Floats(name); len(values) > 0 {
		return mat.NewDense(1, len(values), values)
	}
	return &mat.Dense{}
}

func decodeKeep(a *npz.Archive, shape linop.Shape) ([]bool, error) {
	mask := decodeSignal(a, "mask")
	if a.Err() != nil {
		return nil, a.Err()
	}
	if rows, cols := mask.Dims(); rows != shape.Rows || cols != shape.Cols {
		return nil, fmt.Errorf("the mask is %d×%d, but the signals have size %v", rows, cols, shape)
	}
	keep := make([]bool, shape.Len())
	for i, v := range mask.RawMatrix().Data {
		if keep[i] = v == 1; v != 0 && v != 1 {
			return nil, fmt.Errorf("the mask holds %v, not only 0 and 1", v)
		}
	}
	return keep, nil
}

func decodeMask(a *npz.Archive, shape linop.Shape) (linop.Operator, error) {
	keep, err := decodeKeep(a, shape)
	if err != nil {
		return nil, err
	}
	if !a.Has("mask_rate") && !a.Has("mask_seed") {
		return linop.NewMask(shape, keep)
	}
	rate, seed := a.Float("mask_rate"), a.Int("mask_seed")
	if a.Err() != nil {
		return nil, a.Err()
	}
	op, err := linop.NewRandomMask(shape, rate, uint64(seed))
	if err == nil && !slices.Equal(keep, ability.Of(op).Saved.Keep) {
		return nil, errors.New("the mask is not the one that its rate and seed give")
	}
	return op, err
}

func decodeFourier(a *npz.Archive, shape linop.Shape) (linop.Operator, error) {
	keep, err := decodeKeep(a, shape)
	if err != nil {
		return nil, err
	}
	return linop.NewFourier(shape, keep)
}
