package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/cli"
	"github.com/splista/splista/internal/quality"
	"github.com/splista/splista/unroll"
)

func timeFiltersGradient(ctx context.Context, p *problem) (r reading, err error) {
	network, err := p.filters(ctx)
	if err != nil {
		return r, err
	}
	w, err := backprop.New(network, backprop.Squared)
	if err != nil {
		return r, err
	}
	theta := w.Parameters()
	total := make([]float64, len(theta))
	var result backprop.Result
	r.Seconds, err = fastest(30, func() (err error) {
		result, err = w.Gradient(ctx, theta, p.examples)
		clear(total)
		for i := 0; err == nil && i < p.Signals; i++ {
			floats.Add(total, result.Gradient.RawRowView(i))
		}
		return err
	})
	for _, l := range w.Layers(total) {
		r.Gradient = math.Hypot(r.Gradient, floats.Norm(l.Filters, 2))
	}
	r.SNR = quality.Mean(result.SNR)
	return r, err
}

func timeFiltersInference(ctx context.Context, p *problem) (r reading, err error) {
	model, err := p.filtersModel(ctx)
	if err != nil {
		return r, err
	}
	// About as many pixels at any size, so that small ones too get a quiet moment.
	var x *mat.Dense
	r.Seconds, err = fastest(max(5, int(8/p.megapixels())), func() (err error) {
		x, err = model.Apply(ctx, p.examples.Y)
		return err
	})
	if err == nil {
		r.SNR, _ = data.SNR(p.examples.X, x)
	}
	r.GFLOP = p.filterGFLOP()
	return r, err
}

func (p *problem) filtersModel(ctx context.Context) (*unroll.Model, error) {
	network, err := p.filters(ctx)
	if err != nil {
		return nil, err
	}
	return unroll.New(network)
}

// timeApply times a whole process that runs "splista apply" from PNG to PNG.
func timeApply(ctx context.Context, p *problem) (r reading, err error) {
	folder, err := os.MkdirTemp("", "splista-bench-")
	if err != nil {
		return r, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	model, err := p.filtersModel(ctx)
	if err != nil {
		return r, err
	}
	noisy := arrayfile.Signal{Rows: p.Rows, Cols: p.N, Channels: [][]float64{p.examples.Y.RawRowView(0)}}
	noisy.Medium, noisy.Bits = arrayfile.Picture, 8
	if err := cmp.Or(
		model.Save(filepath.Join(folder, "model.npz")),
		arrayfile.WriteShaped(filepath.Join(folder, "y.png"), arrayfile.Stack{Signals: []arrayfile.Signal{noisy}}),
	); err != nil {
		return r, err
	}
	seconds, err := fastest(3, func() (err error) {
		r, err = new(runner).measure(ctx, measurement{Job: commandJob, Size: size{Folder: folder}})
		return err
	})
	r.Seconds = seconds
	return r, err
}

// commandJob is the process that timeApply starts.
const commandJob = "command"

func runCommand(folder string) (reading, error) {
	in := func(name string) string { return filepath.Join(folder, name) }
	os.Stdout = os.Stderr // the reading goes to the original
	if code := cli.Main([]string{"apply", in("model.npz"), "--y", in("y.png"), "--out", in("x.png")}); code != 0 {
		return reading{}, fmt.Errorf("apply ended with code %d", code)
	}
	return reading{PeakMB: peakMB()}, nil
}
