package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
)

// synthetic measures small problems on which a linear estimate is hard to beat:
// smooth and stepped signals of three lengths, behind three kinds of matrix.
func synthetic(ctx context.Context, b *bench, r row) error {
	signals := []struct {
		name string
		draw func(*rand.Rand, int) []float64
	}{{"smooth", smooth}, {"steps", steps}}
	matrices := []struct {
		name string
		row  func(rng *rand.Rand, place float64, n int) []float64
	}{{"Gaussian", gaussianRow}, {"binary", binaryRow}, {"filter", filterRow}}

	const examples = 400
	rng, least := rand.New(rand.NewPCG(1, 1)), math.Inf(1)
	for _, signal := range signals {
		for _, matrix := range matrices {
			for _, n := range []int{24, 50, 100} {
				h, x := make([][]float64, int(float64(n)*(0.3+0.3*rng.Float64()))), make([][]float64, examples)
				for i := range h {
					h[i] = matrix.row(rng, (float64(i)+0.5)/float64(len(h)), n)
				}
				for i := range x {
					x[i] = signal.draw(rng, n)
				}
				lead, err := b.leadOverLinear(ctx, fmt.Sprintf("%s-%s-%dx%d", signal.name, matrix.name, len(h), n), h, x, r.config)
				if err != nil {
					return err
				}
				least = min(least, lead)
			}
		}
	}
	_, err := fmt.Fprintf(b.w, "The least lead over the linear estimate on those problems is %+.2f dB.\n", least)
	return err
}

func (b *bench) leadOverLinear(ctx context.Context, name string, h, x [][]float64, config []string) (float64, error) {
	matrix, err := b.saveRows(name+"-H.npy", h)
	if err != nil {
		return 0, err
	}
	signals, err := b.saveRows(name+"-X.npy", x)
	if err != nil {
		return 0, err
	}
	t, err := b.train(ctx, name, append([]string{"operator.file=" + matrix, "signals.file=" + signals}, config...)...)
	if err != nil {
		return 0, err
	}
	b.print(name, t, t.Methods, "")
	linear, ok := scoreOf(t.Methods, "linear")
	if !ok {
		return 0, fmt.Errorf("%s has no linear estimate: %s", name, strings.Join(t.Notes, " "))
	}
	return float64(t.Methods[0].SNR - linear.SNR), nil
}

// smooth is a sum of cosines whose Gaussian amplitudes fall with frequency.
func smooth(rng *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for k := range n / 2 {
		amplitude, phase := rng.NormFloat64()/float64(1+k*k), 2*math.Pi*rng.Float64()
		for i := range x {
			x[i] += amplitude * math.Cos(math.Pi*float64(k*i)/float64(n)+phase)
		}
	}
	return x
}

// steps jumps to a new Gaussian level about four times.
func steps(rng *rand.Rand, n int) []float64 {
	x, level := make([]float64, n), rng.NormFloat64()
	for i := range x {
		if rng.IntN(n) < 4 {
			level = rng.NormFloat64()
		}
		x[i] = level
	}
	return x
}

func fill(n int, entry func(i int) float64) []float64 {
	row := make([]float64, n)
	for i := range row {
		row[i] = entry(i)
	}
	return row
}

func gaussianRow(rng *rand.Rand, _ float64, n int) []float64 {
	return fill(n, func(int) float64 { return rng.NormFloat64() })
}

func binaryRow(rng *rand.Rand, _ float64, n int) []float64 {
	return fill(n, func(int) float64 { return float64(rng.IntN(2)) })
}

// filterRow samples a Gaussian blur at a place from 0 to 1 along the signal.
func filterRow(_ *rand.Rand, place float64, n int) []float64 {
	const width = 1.5
	return fill(n, func(i int) float64 { return math.Exp(-math.Pow((float64(i)+0.5-place*float64(n))/width, 2) / 2) })
}
