package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/command/recovery"
	"github.com/splista/splista/internal/quality"
	"github.com/splista/splista/internal/restore"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
)

// recover runs "splista recover" on one array, with a matrix or with none.
func (b *bench) recover(ctx context.Context, matrix string, y *mat.Dense) ([]float64, error) {
	in, err := b.save("y.npy", y)
	if err != nil {
		return nil, err
	}
	runner, out := b.runner(), filepath.Join(filepath.Dir(in), "x.npy")
	job := recovery.Job{Y: in, Out: out, Matrix: matrix, Layout: arrayfile.Auto, Effort: learn.Quick, Note: runner.Note, Warn: runner.Note, Progress: runner.Progress}
	if _, err := recovery.Run(ctx, job); err != nil {
		return nil, err
	}
	x, err := arrayfile.Read(out, runner.Note)
	return x.Data, err
}

// recoverEach returns the mean SNR when each vector is recovered by itself.
func (b *bench) recoverEach(ctx context.Context, matrix string, test data.Pairs) (mean float64, err error) {
	count, _ := test.X.Dims()
	for i := range count {
		x, err := b.recover(ctx, matrix, pairAt(test, i).Y)
		if err != nil {
			return 0, err
		}
		mean += quality.SNR(test.X.RawRowView(i), x) / float64(count)
	}
	return mean, nil
}

// withNoise returns an image with noise of 25 grey levels, neither clipped nor rounded.
func withNoise(s arrayfile.Signal, rng *rand.Rand) *mat.Dense {
	clean := mat.NewDense(1, s.Rows*s.Cols, s.Grey())
	y := data.Measure(linop.NewIdentity(linop.Shape{Rows: s.Rows, Cols: s.Cols}), clean, 25.0/255, rng)
	return mat.NewDense(s.Rows, s.Cols, y.RawRowView(0))
}

// noisyCopies trains on one noisy copy of each training image, and is not told σ.
func noisyCopies(ctx context.Context, b *bench, r row) error {
	var folders []string
	rng := rand.New(rand.NewPCG(1, 25))
	for _, set := range []string{"train400", "bsd68"} {
		images, err := arrayfile.ReadAll(ctx, filepath.Join(b.data, "images", set), nil)
		if err != nil {
			return err
		}
		var path string
		for _, s := range images {
			if path, err = b.save(filepath.Join("noisy-"+set, filepath.Base(s.Source)+".npy"), withNoise(s, rng)); err != nil {
				return err
			}
		}
		folders = append(folders, filepath.Dir(path))
	}
	r.config = slices.Concat(r.config, []string{"signals.measurements=" + folders[0], "evaluation.measurements=" + folders[1]})
	return plain(ctx, b, r)
}

// oneImage recovers every seventh image of bsd68 by itself, beside a model that
// learned from clean photographs.
func oneImage(ctx context.Context, b *bench, r row) error {
	images, err := arrayfile.ReadAll(ctx, filepath.Join(b.data, "images", "bsd68"), nil)
	if err != nil {
		return err
	}
	doc, err := b.document(r.name, r.config...)
	if err != nil {
		return err
	}
	model, _, err := b.runner().Learn(ctx, doc, "")
	if err != nil {
		return err
	}
	var alone, taught, count float64
	rng, restorer := rand.New(rand.NewPCG(2, 25)), restore.New(model)
	for i := 0; i < len(images); i += 7 {
		s, y := images[i], withNoise(images[i], rng)
		own, err := b.recover(ctx, "", y)
		if err != nil {
			return err
		}
		x, _, err := restorer.Rows(ctx, mat.NewDense(1, len(own), y.RawMatrix().Data), linop.Shape{Rows: s.Rows, Cols: s.Cols}, 0)
		if err != nil {
			return err
		}
		first, second := clippedPSNR(s, own), clippedPSNR(s, x.RawRowView(0))
		b.runner().Note(fmt.Sprintf("%s: %.2f alone, %.2f from train400", s.Source, first, second))
		alone, taught, count = alone+first, taught+second, count+1
	}
	_, err = fmt.Fprintf(b.w, "%.0f images of bsd68 at σ = 25: PSNR %.2f by recover on each alone, %.2f by the model from train400.\n", count, alone/count, taught/count)
	return err
}

func clippedPSNR(truth arrayfile.Signal, x []float64) float64 {
	for i, v := range x {
		x[i] = min(max(v, 0), 1)
	}
	return quality.PSNR(truth.Grey(), x, 1)
}
