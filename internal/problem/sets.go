package problem

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/linop"
)

// signalSet is the signals that one key names, perhaps with their recorded measurements.
type signalSet struct {
	name, measurementsName string
	recorded               bool
	layout                 arrayfile.Layout

	// Rows are held as they were read, until it is known which way they run.
	x, y  arrayfile.Array
	shape linop.Shape // of a row, if the files tell it

	wholes []recording // or nil
}

// readSets returns the examples and the test signals. The first is nil for a
// prior, and the second unless evaluation.signals names any.
func (p *Problem) readSets(ctx context.Context) (own, test *signalSet, err error) {
	s, e := p.Config.Signals, p.Config.Evaluation
	r := setReader{Problem: p, key: "signals.file", measurementsKey: "signals.measurements", layout: s.Layout, examples: true}
	switch {
	case s.Kind == config.DeadLeaves:
		own, err = p.deadLeaves(ctx)
	case p.Alone():
		own, err = r.readMeasurements(ctx)
	case s.File != "":
		own, err = r.read(ctx, s.File, s.Measurements)
	}
	if err != nil || e.Signals == "" {
		return own, nil, err
	}
	r = setReader{Problem: p, key: "evaluation.signals", measurementsKey: "evaluation.measurements", layout: cmp.Or(e.Layout, s.Layout)}
	if r.flat = !p.forImages(); own != nil && own.wholes != nil {
		r.wholly, r.flat = true, own.wholes[0][0].Rows == 1
	}
	test, err = r.read(ctx, e.Signals, e.Measurements)
	return own, test, err
}

// setReader reads one set of signals.
type setReader struct {
	*Problem
	key, measurementsKey string
	layout               arrayfile.Layout
	examples             bool // they are to train on
	partly               bool // so a part of each will do
	wholly               bool // any array holds whole signals
	flat                 bool // the signals are known to be 1-D
}

func (r setReader) read(ctx context.Context, x, y string) (s *signalSet, err error) {
	s = &signalSet{name: x, measurementsName: y, recorded: y != "", layout: r.layout}
	if !arrayfile.Shaped(x) {
		if s.x, err = (arrayfile.Allow{Complex: true}).Read(x, r.note); err != nil {
			return nil, fmt.Errorf("%s: %w", r.key, err)
		}
		if s.x.Imag != nil || r.wantsComplex() || !r.holdsWholes(shapeOf(s.x.Dense()), s.recorded) {
			return s, r.readMeasuredRows(ctx, s)
		}
		r.flat = r.flat || r.examples && !r.forImages()
	}
	r.partly = r.examples && !s.recorded
	if s.wholes, err = r.readWholes(ctx, x); err != nil {
		return nil, fmt.Errorf("%s: %w", r.key, err)
	}
	if s.recorded {
		err = r.readMeasuredWholes(ctx, s)
	}
	return s, err
}

// rowLength is that of a signal in an array of many, or 0 if the file decides.
func (r setReader) rowLength() int {
	return cmp.Or(r.Config.Signals.Shape.Len(), r.fixedShape().Len(), r.Config.Operator.N)
}

// shortestRecording is the length from which one vector is cut into windows.
const shortestRecording = 1024

// holdsWholes reports whether a plain array is an image or a recording, or has
// images in its rows that are to be cut into windows.
func (r setReader) holdsWholes(size linop.Shape, recorded bool) bool {
	n, shape := r.rowLength(), r.Config.Signals.Shape
	short, long := min(size.Rows, size.Cols), max(size.Rows, size.Cols)
	switch {
	case r.wholly && (!recorded || r.anySize()):
		return true
	case size.Rows == n || size.Cols == n:
		return shape.Rows > 1 && r.anySize() && !recorded
	case r.forImages():
		return short >= smallestImage && (shape.Rows == 0 || shape == size || !r.anySize() && size.Rows >= shape.Rows && size.Cols >= shape.Cols)
	case short >= fewestSignals || long < max(shortestRecording, 2*n):
		return false
	case short == 1:
		return true
	}
	// The channels of a recording, unless the array can be many short signals.
	inColumns := r.layout == arrayfile.Columns
	return !recorded && (n > 0 || inColumns == (size.Rows == long))
}

// readMeasuredRows reads the measurements of a set of rows, if it has any.
func (r setReader) readMeasuredRows(ctx context.Context, s *signalSet) (err error) {
	if !s.recorded {
		return nil
	}
	if arrayfile.Shaped(s.measurementsName) {
		var measured []recording
		if measured, err = r.readWholes(ctx, s.measurementsName); err == nil {
			s.y, err = asRows(s.measurementsName, slices.Concat(measured...))
		}
	} else {
		s.y, err = arrayfile.Allow{Complex: true}.Read(s.measurementsName, r.note)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", r.measurementsKey, err)
	}
	return nil
}
