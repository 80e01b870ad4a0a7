package apply

import (
	"context"
	"fmt"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/internal/restore"
	"github.com/splista/splista/linop"
)

// stream recovers a signal from each row or column of an array, a block at a
// time, and writes them in the same layout.
func (r *runner) stream(ctx context.Context, y, out string) (string, error) {
	op := r.restorer.Operator()
	m, n := ability.Samples(op)
	sides := ability.Of(op).Complex
	want := arrayfile.Expect{
		Length: m, From: fmt.Sprintf("the operator of %s (%d×%d)", r.ModelPath, m, n), Layout: r.Layout,
		Flexible: !r.onImages() && (ability.Of(op).Resize != nil || r.restorer.FillsGaps()) && !r.isFourier(),
		Gaps:     r.takesGaps(),
		Complex:  sides.Y,
	}
	path, _ := arrayfile.Split(out)
	file, err := arrayfile.OpenSignals(ctx, y, want, filepath.Dir(path), r.Note)
	if err != nil {
		return "", err
	}
	defer file.Close()
	if arrayfile.MediumOf(out) == arrayfile.Picture {
		return r.asPictures(ctx, file, y, out)
	}

	shape, size := r.shapeOfRow(file), r.blockSize(file)
	var sigma float64
	check := r.watch(y, arrayfile.Numbers)
	recoverBlock := func(first int) (*mat.Dense, error) {
		r.Progress(first, file.Count)
		block, err := file.Block(first, min(size, file.Count-first))
		if err == nil && first == 0 {
			sigma, err = r.level(ctx, y, asSignals(block, shape))
		}
		if err != nil {
			return nil, err
		}
		x, _, err := r.restorer.Rows(ctx, block, shape, sigma)
		return x, about(y, err)
	}
	x, err := recoverBlock(0) // which settles the length of a result
	if err != nil {
		return "", err
	}
	form := file.Form
	form.Complex, n = sides.X, x.RawMatrix().Cols/ability.PartsIn(sides.X)
	err = arrayfile.WriteSignals(ctx, out, form, file.Count, n, func(yield func(*mat.Dense, error) bool) {
		for next := size; yield(x, err); next += size {
			if next >= file.Count {
				r.Progress(file.Count, file.Count)
				check.report()
				return
			}
			x, err = recoverBlock(next)
		}
	})
	if err != nil {
		return "", err
	}
	return fmt.Sprintf("%s: %s of length %d", out, count(file.Count, map[bool]string{true: "complex "}[sides.X]+"signal"), n), nil
}

func (r *runner) shapeOfRow(file *arrayfile.Reader) linop.Shape {
	length := file.Length * ability.PartsIn(file.Form.Complex)
	if shape, _ := linop.MeasuredShape(r.restorer.Operator()); shape.Len() == length {
		return shape
	}
	return linop.Shape{Rows: 1, Cols: length}
}

func (r *runner) blockSize(file *arrayfile.Reader) int {
	const channels = 16 // of a recording, which are slow to read apart
	m, n := ability.Samples(r.restorer.Operator())
	size := parallel.Workers() * max(1, restore.BlockValues/max(m, n, file.Length)/parallel.Workers())
	switch {
	case r.restorer.FillsGaps(): // a NaN anywhere says how all signals mark their gaps
		return file.Count
	case r.restorer.Ranged(): // the first block gives the noise, on any number of cores alike
		return max(channels, restore.BlockValues/max(m, n, file.Length))
	case file.Length != m:
		return max(channels, size)
	}
	return size
}

// asPictures is stream for images that are written as such.
func (r *runner) asPictures(ctx context.Context, file *arrayfile.Reader, y, out string) (string, error) {
	block, err := file.Block(0, file.Count)
	if err != nil {
		return "", err
	}
	return r.recover(ctx, arrayfile.Stack{Signals: asSignals(block, r.shapeOfRow(file))}, y, out, r.level)
}

// asSignals shares the rows of y.
func asSignals(y *mat.Dense, shape linop.Shape) []arrayfile.Signal {
	signals := make([]arrayfile.Signal, y.RawMatrix().Rows)
	for i := range signals {
		signals[i] = arrayfile.Signal{Rows: shape.Rows, Cols: shape.Cols, Channels: [][]float64{y.RawRowView(i)}}
	}
	return signals
}

// about names the file that an error concerns.
func about(spec string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", spec, err)
}
