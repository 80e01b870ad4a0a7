package learn

import (
	"cmp"
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/splista/splista/bspline"
	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/cubic"
	"github.com/splista/splista/internal/engine"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/unroll"
)

const (
	vampSignals = 512
	// minVAMPKnots is the fewest knots a side that reach past a denoiser's bend.
	minVAMPKnots = 12
	// smoothing is the weight, in points, of the penalty on differences between
	// neighbouring coefficients.
	smoothing = 1
	// Layers are dropped from the end if they lose more than harm dB.
	harm = 0.1
	// finishingLayers is the number of last layers that weigh all signals alike.
	finishingLayers = 4
)

// dampings are tried in turn. A random H needs none, and a filter needs much.
var dampings = []float64{0, 0.15, 0.4}

// A fit has no gradient noise, so its knots can be fine. Its tangent has a fixed
// slope, so that can take over sooner.
var vampSpacing = knotSpacing{finest: 0.2, coarsest: 0.4, maxUniform: 1, minPerOctave: 4}

// trainVAMP fits a network in each variant of the frame, and keeps the best.
func (t *trainer) trainVAMP(ctx context.Context, s Settings, _ *Result) (*Result, error) {
	results := map[*calibration]*Result{}
	best, err := t.bestVariant(ctx, func(v *calibration) (snr float64, err error) {
		if results[v], err = v.fitVAMP(ctx, s); results[v] != nil {
			v.explain(results[v])
			snr = results[v].ValidationSNR
		}
		return snr, err
	})
	return results[best], err
}

// fitVAMP fits a network for each damping and keeps the best.
func (c *calibration) fitVAMP(ctx context.Context, s Settings) (*Result, error) {
	s = s.withDefaults(c)
	if s.Knots != 0 && s.Knots < minVAMPKnots {
		return nil, fault.Inputf("vamp needs at least %d knots a side, not %d", minVAMPKnots, s.Knots)
	}
	if s.Precision == unroll.Float64 {
		return fitVAMP[float64](ctx, c, s)
	}
	return fitVAMP[float32](ctx, c, s)
}

func fitVAMP[T kernel.Float](ctx context.Context, c *calibration, s Settings) (*Result, error) {
	net, err := parallel.Await(ctx, func() (*engine.VAMP[T], error) { return engine.NewVAMP[T](c.frame, c.network.Sigma) })
	if err != nil {
		return nil, err
	}
	f, err := newVAMPFit(c, s, net)
	if err != nil {
		return nil, err
	}
	s, network := f.Settings, c.network
	if c.findSigma {
		factor, err := f.findNoise(ctx, func(layer int) { s.report("finding σ", layer, s.Layers, math.NaN()) })
		if network.Sigma *= factor; err != nil {
			return nil, err
		}
	}
	best := fittedVAMP{snr: math.Inf(-1)}
	var stopped error
	for i := 0; i < len(dampings) && stopped == nil; i++ {
		var fitted fittedVAMP
		fitted, stopped = f.try(ctx, dampings[i], func(layer int, snr float64) {
			s.report("fitting", i*s.Layers+layer, len(dampings)*s.Layers, max(best.snr, snr))
		})
		if fitted.snr > best.snr {
			best = fitted
		}
	}
	if best.layers == nil {
		return nil, cmp.Or(stopped, errors.New("vamp diverged on this operator; use the kind fista or auto"))
	}
	network.Kind, network.Precision, network.Layers, network.Damping = unroll.VAMP, s.Precision, best.layers, best.damping
	model, err := unroll.New(network)
	if err != nil {
		return nil, err
	}
	return &Result{Model: model, ValidationSNR: best.snr, History: best.history, Settings: s}, stopped
}

type vampFit[T kernel.Float] struct {
	Settings
	net                  *engine.VAMP[T]
	knots                bspline.Knots
	basis                *cubic.Basis
	training, validation *lockstep[T] // the latter is nil without true signals
}

func newVAMPFit[T kernel.Float](c *calibration, s Settings, net *engine.VAMP[T]) (f *vampFit[T], err error) {
	f = &vampFit[T]{Settings: s, net: net}
	examples, reach := data.Pairs{Y: c.measurements}, steinReach
	if c.measurements == nil {
		if examples, err = c.draw(vampStream, c.affordable(vampSignals)); err != nil {
			return nil, err
		}
		reach, f.validation = 1.25*c.peak/c.network.SignalRMS/net.NoiseFloor(), newLockstep(c.frame, net, c.validation)
	}
	f.knots, f.training = s.knots(reach), newLockstep(c.frame, net, examples)
	f.Knots, f.basis = f.knots.Count, cubic.New(kernel.Grid(f.knots))
	return f, nil
}

type fittedVAMP struct {
	damping, snr float64
	layers       []unroll.Layer
	history      []Record
}

// try pushes the examples through the network a layer at a time, and fits each
// denoiser just before they reach it.
func (f *vampFit[T]) try(ctx context.Context, damping float64, done func(layer int, snr float64)) (fittedVAMP, error) {
	f.net.Layers, f.net.Damping = nil, damping
	fitted := fittedVAMP{damping: damping, snr: math.Inf(-1)}
	var layers []unroll.Layer
	bestSNR := math.Inf(-1)
	for t := range f.Layers {
		if err := f.training.linear(ctx, t); err != nil {
			return fitted, err
		}
		spline := f.denoiser(t)
		if spline == nil {
			break
		}
		f.net.Layers = append(f.net.Layers, engine.NewShrinkage[T](f.basis, spline.Coefficients()))
		record := Record{Step: t + 1, TrainingSNR: orNaN(f.training.denoise(t))}
		if record.ValidationSNR = record.TrainingSNR; f.validation != nil {
			if err := f.validation.linear(ctx, t); err != nil {
				return fitted, err
			}
			record.ValidationSNR = orNaN(f.validation.denoise(t))
		}
		layers, fitted.history = append(layers, unroll.Layer{Spline: spline, Threshold: 1}), append(fitted.history, record)
		if snr := record.ValidationSNR; snr >= bestSNR-harm-f.training.chance() {
			fitted.layers, fitted.snr, bestSNR = layers, snr, max(bestSNR, snr)
		}
		done(t+1, bestSNR)
	}
	return fitted, nil
}

// denoiser returns the spline for layer t, which takes u = r/w nearest to x/w
// over the training signals. It fits the remainder u − φ(u), which stays bounded,
// so that smoothing continues φ with slope 1 where there are no points. It
// returns nil if the signals have diverged.
//
// The best φ depends on w, and the signals with a large w are those that may
// never converge. So until the last layers, each counts in proportion to its w.
func (f *vampFit[T]) denoiser(t int) *bspline.Spline {
	// Without noise u grows to 1e15, where any slope but 1 would be ruinous.
	// Keeping all points off the last three coefficients leaves it exactly that.
	edge := cubic.Knot(f.basis.Grid, f.knots.Count-3)
	meanW, blind := f.training.meanW(), f.training.scores == nil
	parts := make([]*cubic.Regression, len(f.training.blocks))
	parallel.Ranges(len(parts), 1, func(_, i, _ int) {
		b, part := f.training.blocks[i], cubic.NewRegression(f.basis)
		for k, w := range b.pass.W {
			x, scale, weight := b.truth.Row(k), 1/float64(w), float64(w)/meanW
			if t >= f.Layers-finishingLayers {
				weight = 1
			}
			if f.training.complex {
				addMagnitudes(part, b.pass.R.Row(k), x, w, edge, weight, blind)
				continue
			}
			for j, r := range b.pass.R.Row(k) {
				u := float64(r) * scale
				if math.Abs(u) > edge {
					u = math.Copysign(edge, u)
				}
				if blind {
					addStein(part, u, 0, edge, weight)
				} else {
					part.Add(u, (float64(r)-float64(x[j]))*scale, weight)
				}
			}
		}
		parts[i] = part
	})
	all := cubic.NewRegression(f.basis)
	for _, part := range parts {
		all.Merge(part, f.Symmetry == Odd)
	}
	if blind {
		addSupposed(all, f.training.histogram(), f.training.complex, edge)
	}
	remainder, err := all.Solve(smoothing)
	if err != nil {
		return nil
	}
	coefficients := f.knots.Sites()
	floats.Sub(coefficients, remainder)
	f.constraint().Project(f.knots, coefficients)
	spline, _ := bspline.New(f.knots, coefficients) // nil unless all are finite
	return spline
}
