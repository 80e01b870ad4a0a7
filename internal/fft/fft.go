// Package fft is the DFT of real signals and images of any size, in O(n log n)
// time. It exists because a data step is two or more such transforms, and
// gonum's have no float32, no vector forms, and are quadratic at prime lengths.
//
// A plan's coefficients are the real parts of about half of the frequencies,
// then their imaginary parts, in an order that suits the algorithm and is the
// same in both precisions. They are scaled to keep inner products, so Inverse
// is the transpose of Forward as well as its inverse. There are a few more of
// them than samples: some frequencies stand beside their opposites, and each
// half is padded with zeros to whole vectors.
//
// Images and full spectra are row-major, with DC first, as in numpy.fft.fft2.
package fft

import (
	"iter"
	"sync"
	"weak"

	"github.com/splista/splista/internal/kernel"
)

const (
	lanes    = kernel.Lanes
	errShape = "fft: shapes do not match"
)

// Plan describes the transform of arrays of one size. It is immutable.
type Plan[T kernel.Float] struct {
	rows, cols int
	method     method[T]
}

// A method is an algorithm with its own order of coefficients.
type method[T kernel.Float] interface {
	binCount() int
	bins(yield func(int, Bin) bool)
	newTransformer(wide bool) transformer[T]
}

// A transformer is a method with its scratch space.
type transformer[T kernel.Float] interface {
	forward(c, x []T)
	inverse(x, c []T)
}

type planKey[T kernel.Float] struct{ rows, cols int }

// plans holds weak pointers, so that files of many sizes do not fill the memory.
var plans sync.Map

// NewPlan returns the plan for rows×cols arrays, which all its users share.
// A signal has one row.
func NewPlan[T kernel.Float](rows, cols int) *Plan[T] {
	if rows < 1 || cols < 1 {
		panic(errShape)
	}
	key := planKey[T]{rows, cols}
	if entry, ok := plans.Load(key); ok {
		if p := entry.(weak.Pointer[Plan[T]]).Value(); p != nil {
			return p
		}
	}
	p := &Plan[T]{rows: rows, cols: cols, method: chooseMethod[T](rows, cols)}
	plans.Store(key, weak.Make(p))
	return p
}

// Len returns the number of coefficients.
func (p *Plan[T]) Len() int { return 2 * roundUp(p.method.binCount(), lanes) }

// A Bin is a frequency that the coefficients hold.
type Bin struct {
	Frequency int // its index in a full spectrum
	// Paired says that the bin also stands for the opposite frequency, and
	// therefore holds √2 times the value of the orthonormal DFT.
	Paired bool
}

// Bins yields each bin with the index of its real part. The imaginary part
// is Len()/2 later.
func (p *Plan[T]) Bins() iter.Seq2[int, Bin] { return p.method.bins }

// Work runs a plan, for one goroutine at a time. It holds about as much memory
// as one array.
type Work[T kernel.Float] struct {
	plan        *Plan[T]
	transformer transformer[T]
}

// NewWork returns a workspace. If wide, it spreads a large array over all
// cores, which changes no byte of the result.
func (p *Plan[T]) NewWork(wide bool) *Work[T] { return &Work[T]{p, p.method.newTransformer(wide)} }

// Forward sets c to the coefficients of x. The two may overlap.
func (w *Work[T]) Forward(c, x []T) {
	w.plan.check(len(c), len(x))
	w.transformer.forward(c, x)
	used := w.plan.method.binCount()
	clear(c[used : len(c)/2])
	clear(c[len(c)/2+used:])
}

// Inverse sets x to the array with the coefficients c. The two may overlap, and
// otherwise c is kept.
func (w *Work[T]) Inverse(x, c []T) {
	w.plan.check(len(c), len(x))
	w.transformer.inverse(x, c)
}

func (p *Plan[T]) check(coefficients, samples int) {
	if coefficients != p.Len() || samples != p.rows*p.cols {
		panic(errShape)
	}
}

func roundUp(n, step int) int { return (n + step - 1) / step * step }

// zeros returns a slice that starts on a cache line.
func zeros[T kernel.Float](n int) []T { return kernel.NewBlock[T](1, n).Row(0) }
