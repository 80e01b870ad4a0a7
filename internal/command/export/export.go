// Package export writes the shrinkage of a trained network for use elsewhere:
// as a table in CSV, .npy or JSON, or as a C header.
package export

import (
	"context"
	"io"
	"path/filepath"
	"strings"

	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/layerview"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/linop"
	"github.com/splista/splista/unroll"
)

// The range of Options.Tolerance.
const minTolerance, maxTolerance = 1e-8, 1

// Options choose what is written.
type Options struct {
	// Layer is the one layer to write, counted from 1, or 0 for all.
	Layer int
	// Tolerance bounds the error of straight lines between the rows of a table,
	// as a share of the layer's threshold.
	Tolerance float64
}

// Summary tells what was written.
type Summary struct {
	// Tables is the number of shrinkage functions, and Points their samples in all.
	Tables, Points int
	// Each is what a table belongs to: a layer or a filter.
	Each string
	// Columns names those of a CSV or .npy file.
	Columns []string
	// MaxError is the largest difference from the spline, for the way of
	// reading between samples that Interpolation names.
	MaxError      float64
	Interpolation string
	// Notes say what the file leaves out, and why.
	Notes []string
}

// job is an export whose options have been checked.
type job struct {
	layerview.View
	Options
	path       string
	shrinkages []layerview.Shrinkage
}

var formats = map[string]func(job, context.Context) (Summary, error){
	".csv": job.saveCSV, ".npy": job.saveNPY, ".json": job.saveJSON, ".h": job.saveHeader,
}

// Write saves the network's shrinkage in the format that the extension of path names.
func Write(ctx context.Context, path string, n unroll.Network, o Options) (Summary, error) {
	save, known := formats[strings.ToLower(filepath.Ext(path))]
	switch {
	case !known:
		return Summary{}, fault.Inputf("%s: the extension chooses the format; use .csv, .npy, .json or .h", path)
	case !(o.Tolerance >= minTolerance && o.Tolerance <= maxTolerance):
		return Summary{}, fault.Inputf("--tolerance is %g; it must lie between %g and %d", o.Tolerance, minTolerance, maxTolerance)
	case o.Layer < 0 || o.Layer > len(n.Layers):
		return Summary{}, fault.Inputf("--layer is %d; this network has layers 1 to %d", o.Layer, len(n.Layers))
	}
	view, err := layerview.Of(n)
	if err != nil {
		return Summary{}, err
	}
	j := job{view, o, path, view.Shrinkages()}
	if o.Layer > 0 {
		j.shrinkages = view.At(o.Layer)
	}
	summary, err := save(j, ctx)
	if j.complex() {
		summary.Notes = append(summary.Notes, onMagnitudes)
	}
	if summary.Each = "layer"; view.Banks {
		summary.Each = "filter"
	}
	return summary, err
}

// onMagnitudes is how to use the tables of a network for complex signals.
const onMagnitudes = "The signals are complex: apply the shrinkage to |z|, and keep the phase of z."

func (j job) complex() bool {
	signals, _ := linop.IsComplex(j.Operator)
	return signals
}

// weights has one for each coefficient, be it real or complex.
func (j job) weights() []float64 {
	if j.complex() && j.Weights != nil {
		return j.Weights[:len(j.Weights)/2]
	}
	return j.Weights
}

func (j job) save(fill func(io.Writer) error) error { return safefile.Write(j.path, fill) }
