package main

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/backprop"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/blockop"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/quality"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/solve"
	"github.com/splista/splista/unroll"
)

// A reading is what one job measured. Fields that do not apply are zero.
type reading struct {
	Seconds  float64 // the least over a few runs
	Signals  float64 // in one run; for pictures, megapixels
	GFLOP    float64 // in one run
	SNR      float64
	Gradient float64 // norm of the gradient by the spline's coefficients, or by the filters
	Cost     float64 // mean LASSO objective

	SetupSeconds, PeakMB float64
	Library, Kernel      string
}

func (r reading) rate() float64 { return r.Signals / r.Seconds }

func (r reading) gflops() float64 { return r.GFLOP / r.Seconds }

// jobNamed returns one of splista's jobs, or nil.
func jobNamed(name string) func(context.Context, *problem) (reading, error) {
	return map[string]func(context.Context, *problem) (reading, error){
		"gradient":          timeGradient,
		"inference":         timeInference,
		"vamp":              timeVAMP,
		"lasso":             timeLasso,
		"filters_gradient":  timeFiltersGradient,
		"filters_inference": timeFiltersInference,
		"apply":             timeApply,
	}[name]
}

// runJob does one of splista's jobs in this process.
func runJob(ctx context.Context, name string, s size) (reading, error) {
	if name == commandJob {
		return runCommand(s.Folder)
	}
	p, err := newProblem(s)
	if err != nil {
		return reading{}, err
	}
	r, err := jobNamed(name)(ctx, p)
	r.Signals, r.PeakMB = float64(s.Signals), cmp.Or(r.PeakMB, peakMB())
	if s.Rows > 0 {
		r.Signals = p.megapixels()
	}
	return r, err
}

// fastest returns the least time that work takes.
func fastest(runs int, work func() error) (float64, error) {
	least := math.Inf(1)
	for range runs {
		start := time.Now()
		if err := work(); err != nil {
			return 0, err
		}
		least = min(least, time.Since(start).Seconds())
	}
	return least, nil
}

func timeGradient(ctx context.Context, p *problem) (r reading, err error) {
	start := time.Now()
	network, err := p.ista()
	if err != nil {
		return r, err
	}
	w, err := backprop.New(network, backprop.Squared)
	if err != nil {
		return r, err
	}
	r.SetupSeconds, r.GFLOP = time.Since(start).Seconds(), 2*p.passGFLOP()
	theta := w.Parameters()
	total := make([]float64, len(p.knots().Sites())) // coefficients come first in θ
	r.Seconds, err = fastest(5, func() error {
		result, err := w.Gradient(ctx, theta, p.examples)
		if err != nil {
			return err
		}
		clear(total)
		for i := range p.Signals {
			floats.Add(total, result.Gradient.RawRowView(i)[:len(total)])
		}
		r.SNR, r.Gradient = quality.Mean(result.SNR), floats.Norm(total, 2)
		return nil
	})
	return r, err
}

func timeInference(ctx context.Context, p *problem) (reading, error) {
	network, err := p.ista()
	if err != nil {
		return reading{}, err
	}
	model, err := unroll.New(network)
	if err != nil {
		return reading{}, err
	}
	r, err := timeModel(ctx, p, model, p.Signals)
	r.GFLOP = p.passGFLOP()
	return r, err
}

// timeVAMP scores only the signals that LASSO gets, so that the SNRs compare.
func timeVAMP(ctx context.Context, p *problem) (reading, error) {
	trained, err := learn.Train(ctx, learn.Problem{Operator: p.op, Sigma: p.sigma, Training: p.source},
		learn.Settings{Kind: unroll.VAMP, Layers: p.Layers, Seed: 2})
	if err != nil {
		return reading{}, err
	}
	return timeModel(ctx, p, trained.Model, lassoSignals)
}

func timeModel(ctx context.Context, p *problem, model *unroll.Model, scored int) (r reading, err error) {
	var x *mat.Dense
	r.Seconds, err = fastest(3, func() (err error) {
		x, err = model.Apply(ctx, p.examples.Y)
		return err
	})
	if err == nil {
		r.SNR, _ = data.SNR(numeric.Head(p.examples.X, scored), numeric.Head(x, scored))
	}
	return r, err
}

func timeLasso(ctx context.Context, p *problem) (r reading, err error) {
	h := linop.Materialize(p.op)
	l1, err := shrink.New("l1", lassoWeight, shrink.Shape{})
	if err != nil {
		return r, err
	}
	var result *solve.Result
	r.Seconds, err = fastest(2, func() error {
		// An operator remembers its factorizations, so each run gets a new one.
		op, err := linop.NewDense(h)
		if err == nil {
			result, err = solve.Minimize(ctx, solve.Problem{Operator: op, Y: p.examples.Y, Penalty: l1}, solve.Settings{})
		}
		return err
	})
	if err != nil {
		return r, err
	}
	fitted := blockop.Apply(p.op, result.X)
	for i := range p.Signals {
		misfit := floats.Distance(fitted.RawRowView(i), p.examples.Y.RawRowView(i), 2)
		r.Cost += (misfit*misfit/2 + lassoWeight*floats.Norm(result.X.RawRowView(i), 1)) / float64(p.Signals)
	}
	r.SNR, _ = data.SNR(p.examples.X, result.X)
	return r, nil
}

// peakMB returns the most memory this process has held, or 0 outside Linux.
func peakMB() float64 {
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kib float64
	if _, err := fmt.Sscan(rest, &kib); err != nil {
		return 0
	}
	return kib * 1024 / 1e6
}
