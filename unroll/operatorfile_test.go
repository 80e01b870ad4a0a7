package unroll_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

var line, picture = linop.Shape{Rows: 1, Cols: 20}, linop.Shape{Rows: 4, Cols: 5}

func made(op linop.Operator, err error) linop.Operator {
	if err != nil {
		panic(err)
	}
	return op
}

func TestEveryOperatorIsSavedInTheOldestVersionThatHoldsIt(t *testing.T) {
	versions := map[linop.Operator]int64{gaussian(14, 20): 1, made(linop.WithShape(gaussian(14, 20), picture)): 2}
	keep := slices.Repeat([]bool{true, false, false, true}, 5)
	for _, s := range []linop.Shape{line, picture} {
		versions[linop.NewIdentity(s)] = 2
		versions[made(linop.NewMask(s, keep))] = 2
		versions[made(linop.NewRandomMask(s, 0.4, 1<<63+5))] = 2
		versions[made(linop.NewFourier(s, keep))] = 2
		for _, mode := range linop.Modes() {
			for rows := 1; rows <= min(2, s.Rows); rows++ {
				op := made(linop.NewConvolution2D(mat.NewDense(rows, 4/rows, []float64{0.5, 1, -0.3, 0.1}), s, mode))
				if versions[op] = 2; s == line && (mode == linop.Full || mode == linop.Same) {
					versions[op] = 1
				}
			}
		}
	}
	for op, version := range versions {
		path := save(t, network(t, unroll.FISTA, op))
		archive, err := npz.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, version, archive.Int("format_version"))
		model, err := unroll.Load(path)
		require.NoError(t, err)
		loaded := model.Network().Operator
		assert.Equal(t, linop.ShapeOf(op), linop.ShapeOf(loaded))
		assert.Equal(t, linop.Materialize(op), linop.Materialize(loaded))
		assert.Equal(t, read(t, path), read(t, save(t, model.Network())))
	}
}

func TestOwnOperatorGetsItsShapeBack(t *testing.T) {
	op := ownOperator{gaussian(14, 20)}
	model, err := unroll.LoadWith(save(t, network(t, unroll.FISTA, made(linop.WithShape(op, picture)))), op)
	require.NoError(t, err)
	assert.Equal(t, picture, linop.ShapeOf(model.Network().Operator))
}

func TestDamagedOperatorIsRefusedByName(t *testing.T) {
	whole := read(t, save(t, network(t, unroll.FISTA, made(linop.NewRandomMask(picture, 0.4, 1)))))
	for message, entry := range map[string]npz.Entry{
		"shape [0 5]":           npz.Ints("signal_shape", []int64{0, 5}),
		"shape [-4 -5]":         npz.Ints("signal_shape", []int64{-4, -5}),
		"do not have 20":        npz.Ints("signal_shape", []int64{4, 1<<62 + 5}),
		"signals have size 5×4": npz.Ints("signal_shape", []int64{5, 4}),
		"holds 0.5":             npz.Matrix("mask", mat.NewDense(4, 5, slices.Repeat([]float64{0.5}, 20))),
		"rate is 2":             npz.Float("mask_rate", 2),
		"rate and seed":         npz.Int("mask_seed", 2),
		`"kernel" is missing`:   npz.Text("operator", "convolution"),
	} {
		_, err := unroll.Load(replace(t, whole, entry))
		require.ErrorContains(t, err, message)
	}
}
