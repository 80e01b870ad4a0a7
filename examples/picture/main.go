// Picture learns to undo a blur from synthetic images, and draws a fresh one
// before and after. It made the README's picture:
//
//	go run ./examples/picture before-after.png
package main

import (
	"bytes"
	"context"
	"image"
	"image/png"
	"log"
	"math/rand/v2"
	"os"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/splista/splista/data"
	"github.com/splista/splista/learn"
	"github.com/splista/splista/linop"
)

const sigma, reach = 0.01, 9

func main() {
	if len(os.Args) != 2 {
		log.Fatal("usage: picture OUT.png")
	}
	if err := run(context.Background(), os.Args[1]); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, path string) error {
	shake := mat.NewDense(reach, reach, nil)
	for i := range reach {
		shake.Set(i*i/reach, i, 1.0/reach)
	}
	window, scene := linop.Shape{Rows: 56, Cols: 56}, linop.Shape{Rows: 248, Cols: 368}
	small, err := linop.NewConvolution2D(shake, window, linop.Open)
	if err != nil {
		return err
	}
	rng := rand.New(rand.NewPCG(1, 2))
	examples := data.Simulate(small, data.DeadLeaves{Shape: window}, sigma).Draw(rng, 400).X
	trained, err := learn.Train(ctx,
		learn.Problem{Operator: small, Sigma: sigma, Training: data.Resample(small, examples, sigma)},
		learn.Settings{Effort: learn.Quick})
	if err != nil {
		return err
	}

	large, err := linop.Resize(small, scene)
	if err != nil {
		return err
	}
	model, err := trained.Model.WithOperator(large)
	if err != nil {
		return err
	}
	// Some of these images are all fine grain. One with bold shapes shows more.
	fresh, boldest := data.Simulate(large, data.DeadLeaves{Shape: scene}, sigma).Draw(rng, 16).Y, 0
	for i := range fresh.RawMatrix().Rows {
		if stat.Variance(fresh.RawRowView(i), nil) > stat.Variance(fresh.RawRowView(boldest), nil) {
			boldest = i
		}
	}
	y := mat.NewDense(1, fresh.RawMatrix().Cols, fresh.RawRowView(boldest))
	x, err := model.Apply(ctx, y)
	if err != nil {
		return err
	}
	top, left, size := linop.Window(large)
	before := mat.NewDense(size.Rows, size.Cols, y.RawRowView(0))
	after := mat.NewDense(scene.Rows, scene.Cols, x.RawRowView(0)).Slice(top, top+size.Rows, left, left+size.Cols)
	return sideBySide(path, before, after)
}

func sideBySide(path string, a, b mat.Matrix) error {
	const gap = 8
	rows, cols := a.Dims()
	picture := image.NewGray(image.Rect(0, 0, 2*cols+gap, rows))
	for i := range picture.Pix {
		row, col, value := i/picture.Stride, i%picture.Stride, 1.0
		if col < cols {
			value = a.At(row, col)
		} else if col >= cols+gap {
			value = b.At(row, col-cols-gap)
		}
		picture.Pix[i] = uint8(255*min(max(value, 0), 1) + 0.5)
	}
	var encoded bytes.Buffer
	if err := png.Encode(&encoded, picture); err != nil {
		return err
	}
	return os.WriteFile(path, encoded.Bytes(), 0o666)
}
