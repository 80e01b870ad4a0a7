// Package apply runs a model over a file of measurements, a block at a time.
package apply

import (
	"context"
	"fmt"
	"math"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/unroll"
)

// blockValues bounds the numbers in a block: enough signals to keep the cores
// busy, in a few megabytes.
const blockValues = 1 << 19

// Job names the files of one run. None of its functions may be nil.
type Job struct {
	Model     *unroll.Model
	ModelPath string // for messages
	Y, Out    string // arrayfile specs
	Layout    arrayfile.Layout

	Note     func(string) // what was skipped or assumed in reading Y
	Warn     func(string) // why the result may be poor
	Progress func(done, total int)
}

// Run writes a signal for each measurement, in the same layout, and returns how
// many. After an error Out is as it was.
func Run(ctx context.Context, j Job) (int, error) {
	network := j.Model.Network()
	m, n := network.Operator.Dims()
	want := arrayfile.Expect{Length: m, From: fmt.Sprintf("the operator of %s (%d×%d)", j.ModelPath, m, n), Layout: j.Layout}
	out, _ := arrayfile.Split(j.Out)
	r, err := arrayfile.OpenSignals(ctx, j.Y, want, filepath.Dir(out), j.Note)
	if err != nil {
		return 0, err
	}
	defer r.Close()

	meter := scaleMeter{source: j.Y, trained: network.MeasurementRMS, warn: j.Warn}
	diverged := misfits{op: network.Operator, floor: network.MeasurementRMS * math.Sqrt(float64(m))}
	size := parallel.Workers() * max(1, blockValues/max(m, n)/parallel.Workers())
	recoverBlock := func(first int) (*mat.Dense, error) {
		j.Progress(first, r.Count)
		y, err := r.Block(first, min(size, r.Count-first))
		if err != nil {
			return nil, err
		}
		meter.add(y)
		x, err := j.Model.Apply(ctx, y)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", j.Y, err)
		}
		diverged.add(first, x, y)
		return x, nil
	}
	return r.Count, arrayfile.WriteSignals(ctx, j.Out, r.Form, r.Count, n, func(yield func(*mat.Dense, error) bool) {
		for first := 0; first < r.Count; first += size {
			if !yield(recoverBlock(first)) {
				return
			}
		}
		j.Progress(r.Count, r.Count)
		diverged.report(r.Count, j.Warn)
	})
}
