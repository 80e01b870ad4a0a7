package problem

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/noise"
	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/partition"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// alone is measurements that come without their signals.
type alone struct {
	training *mat.Dense
	// The methods are judged on rows or on whole signals. Those are held out of
	// the training, if there are enough.
	rows    *mat.Dense
	wholes  []whole
	heldOut bool
}

// Alone reports whether the problem has no true signals to train on.
func (p *Problem) Alone() bool { return p.Config.Signals.Kind == config.Measurements }

// EstimatesNoise reports whether σ comes from measurements alone.
func (p *Problem) EstimatesNoise() bool {
	return p.Alone() && (p.Config.Noise.Sigma == nil || *p.Config.Noise.Sigma == 0)
}

// readMeasurements returns a set whose signals are in fact measurements. Those of
// the identity may be whole images or recordings, and all others are rows.
func (r setReader) readMeasurements(ctx context.Context) (*signalSet, error) {
	spec, o := r.Config.Signals.Measurements, &r.Config.Operator
	if r.key = r.measurementsKey; o.Kind == config.Identity {
		return r.read(ctx, spec, "")
	}
	images := fault.Inputf("%s: from measurements alone, images can only be denoised. Give examples as signals.file, or take signals.kind: dead-leaves", spec)
	switch {
	case r.forImages() && !kindOf(*o).matrix:
		return nil, images
	case o.Kind == config.Mask:
		return nil, fault.Inputf("%s: measurements say nothing of the samples that a mask leaves out. Give examples as signals.file", spec)
	case arrayfile.Shaped(spec):
		if files, err := arrayfile.List(spec, nil); err == nil && arrayfile.MediumOf(files[0]) == arrayfile.Picture {
			return nil, images
		}
	}
	r.flat = true
	read := &signalSet{measurementsName: spec, recorded: true}
	if err := r.readMeasuredRows(ctx, read); err != nil {
		return nil, err
	}
	s := &signalSet{name: spec, layout: r.layout, x: read.y}
	if o.Kind == config.Convolution && r.op == nil && o.N == 0 {
		taps, flat := shapeOf(r.pattern).Len(), linop.Shape{Rows: 1}
		o.N = r.length(s) + map[linop.Mode]int{linop.Full: 1 - taps, linop.Open: taps - 1}[r.mode(flat)]
		if o.N < 1 {
			return nil, fault.Inputf("%s has measurements that are shorter than the kernel's %d taps: check signals.layout and operator.mode", s.x, taps)
		}
	}
	return s, nil
}

// useMeasurements sets σ only if it is given, or can be had without training.
func (p *Problem) useMeasurements(s *signalSet) error {
	if given := p.Config.Noise.Sigma; given != nil {
		p.sigma = *given
	}
	if s.wholes != nil {
		return p.useMeasuredWholes(s)
	}
	m, _ := ability.Samples(p.op)
	want := arrayfile.Expect{Length: m, From: describeOperator(p.Config.Operator, p.op), Layout: s.layout, Complex: ability.Of(p.op).Complex.Y}
	y, _, err := arrayfile.Orient(s.x, want, p.note)
	if err != nil {
		return err
	}
	groups, _ := partition.GroupEqual(y)
	if len(groups) == 0 {
		return fault.Inputf("%s holds only zeros, so there is nothing to learn from", s.x)
	}
	const fewest, most = 64, 32 // to hold any out; to judge by
	stream(p.Config.Seed, "split").Shuffle(len(groups), func(i, j int) { groups[i], groups[j] = groups[j], groups[i] })
	order := interleave(groups, len(groups))
	judged, training := order[:min(len(order), max(1, min(most, 1<<18/m)))], order
	if len(order) >= fewest {
		judged = judged[:min(len(judged), len(order)/8)]
		training = order[len(judged):]
	}
	all := data.Pairs{X: y}
	p.alone = &alone{training: pick(all, training).X, rows: pick(all, judged).X, heldOut: len(training) < len(order)}
	p.describeMeasurements(len(training), len(judged))
	return nil
}

func (p *Problem) useMeasuredWholes(s *signalSet) error {
	const fewest, most, fewSamples, mostSamples = 10, 8, 1 << 21, 1 << 23
	all, err := p.distinct(s)
	if err != nil {
		return err
	}
	stream(p.Config.Seed, "split").Shuffle(len(all), func(i, j int) { all[i], all[j] = all[j], all[i] })
	judged, training := all[:min(len(all), most)], all
	if len(all) >= fewest {
		judged = all[:min(most, len(all)/fewest)]
		training = all[len(judged):]
	}
	p.windows = newWindows(p.op, slices.Concat(training...))
	// A network learns the very noise of a few images, unless it sees them every way round.
	for i, w := range p.windows.signals {
		p.windows.signals[i].picture = w.picture || w.Rows > 1 && p.windows.samples() < fewSamples
	}
	p.noteMirrored(p.windows.signals)
	count := max(64, min(mostSamples, 32*p.windows.samples())/p.windows.length())
	p.alone = &alone{training: p.windows.cut(stream(p.Config.Seed, "windows"), count).X, wholes: slices.Concat(judged...), heldOut: len(training) < len(all)}
	p.describeMeasurements(len(training), len(judged))
	// A whole signal has quieter places in which to see the noise than a window has.
	p.sigma = cmp.Or(p.sigma, noise.Median(len(p.windows.signals), func(i int) (linop.Operator, []float64) {
		w := p.windows.signals[i]
		return linop.NewIdentity(w.Shape), w.samples
	}))
	return nil
}

func (p *Problem) describeMeasurements(training, judged int) {
	if p.sets = fmt.Sprintf("%d to learn from", training); p.alone.heldOut {
		p.sets += fmt.Sprintf(", %d held out", judged)
	}
}

// Adopt takes σ from a network that learned from measurements alone, unless it is
// known, and measures the test signals with it.
func (p *Problem) Adopt(network unroll.Network) {
	if !p.Alone() || p.sigma > 0 {
		return
	}
	if p.sigma = network.Sigma; p.test.X != nil && p.Config.Evaluation.Measurements == "" {
		p.test = p.measured(data.Pairs{X: p.test.X}, "test")
	}
}

// unseen returns the measurements that the methods are judged on. Of whole signals
// it takes the middle, in one size.
func (p *Problem) unseen(resize bool) *compare.Unseen {
	const mostSamples, forTuning = 1 << 18, 32
	a := p.alone
	u := &compare.Unseen{Operator: p.op, Y: a.rows, HeldOut: a.heldOut}
	u.Tuning = numeric.Head(a.training, max(1, min(forTuning, mostSamples/a.training.RawMatrix().Cols)))
	if a.wholes == nil {
		return u
	}
	size := linop.ShapeOf(p.op)
	if resize {
		size = centre(a.wholes[0], mostSamples).Shape
		for _, w := range a.wholes {
			size = linop.Shape{Rows: min(size.Rows, w.Rows), Cols: min(size.Cols, w.Cols)}
		}
		u.Operator = linop.NewIdentity(size)
	}
	u.Y = mat.NewDense(min(len(a.wholes), max(3, mostSamples/size.Len())), size.Len(), nil)
	for i := range rows(u.Y) {
		w := a.wholes[i]
		w.cut(u.Y.RawRowView(i), size, place{top: (w.Rows - size.Rows) / 2, left: (w.Cols - size.Cols) / 2})
	}
	return u
}

// planesOf gives a noisy colour picture as the planes that a model is applied to.
// Each has the noise of one channel, which its grey has not.
func planesOf(s arrayfile.Signal) (planes recording) {
	s.ToPlanes()
	for _, samples := range s.Channels {
		planes = append(planes, whole{Shape: linop.Shape{Rows: s.Rows, Cols: s.Cols}, name: s.Source, samples: samples, picture: true})
	}
	return planes
}
