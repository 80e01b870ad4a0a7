package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/compare"
	"github.com/splista/splista/internal/config"
	"github.com/splista/splista/internal/experiment"
	"github.com/splista/splista/internal/rundir"
)

// bench runs configs as "splista train" does, and prints a line for each.
type bench struct {
	options

	w io.Writer
}

const lineFormat = "%-44s %-4s %7s %6s %6s  %-18s %6s  %s\n"

func (b *bench) runner() *experiment.Runner {
	return &experiment.Runner{
		Note: func(line string) {
			if b.verbose {
				fmt.Fprintln(os.Stderr, line)
			}
		},
		Progress: func(string, int, int, string) {},
	}
}

// trained is a finished run, and the time that its training and comparison took.
type trained struct {
	*rundir.Metrics

	elapsed time.Duration
	bySNR   bool // even if the signals are images
}

// document takes a config as assignments, in which DATA stands for the data's folder.
func (b *bench) document(name string, assignments ...string) (*config.Document, error) {
	doc := &config.Document{Name: name}
	for _, assignment := range slices.Concat(assignments, b.settings) {
		if err := doc.Set(strings.Replace(assignment, "=DATA", "="+b.data, 1)); err != nil {
			return nil, err
		}
	}
	return doc, nil
}

func (b *bench) train(ctx context.Context, name string, assignments ...string) (trained, error) {
	doc, err := b.document(name, assignments...)
	if err != nil {
		return trained{}, err
	}
	start := time.Now()
	metrics, err := b.runner().Train(ctx, doc, rundir.Destination{Dir: filepath.Join(b.out, name), Policy: rundir.Replace})
	return trained{Metrics: metrics, elapsed: time.Since(start)}, err
}

// input returns the path for a file that is made for a run, in a folder that exists.
func (b *bench) input(name string) (string, error) {
	path := filepath.Join(b.out, "inputs", name)
	return path, os.MkdirAll(filepath.Dir(path), 0o777)
}

// saveRows writes signals of one length as an array.
func (b *bench) saveRows(name string, signals [][]float64) (string, error) {
	return b.save(name, mat.NewDense(len(signals), len(signals[0]), slices.Concat(signals...)))
}

func (b *bench) save(name string, a *mat.Dense) (string, error) {
	path, err := b.input(name)
	if err != nil {
		return "", err
	}
	return path, arrayfile.Write(path, arrayfile.Matrix(a))
}

func (b *bench) print(title string, t trained, methods []compare.Score, published string) {
	measure := "SNR"
	byPSNR := t.Problem.Shape != nil && !t.bySNR
	if byPSNR {
		measure = "PSNR"
	}
	figure := func(name string) string {
		switch s, ok := scoreOf(methods, name); {
		case !ok || s.Diverged:
			return "–"
		case byPSNR:
			return fmt.Sprintf("%.2f", s.PSNR)
		default:
			return fmt.Sprintf("%.2f", s.SNR)
		}
	}
	network := fmt.Sprintf("%s, %d layers", t.Network.Kind, t.Network.Layers)
	fmt.Fprintf(b.w, lineFormat, title, measure, figure("learned"), figure("tv"), figure("linear"), network, fmt.Sprintf("%.0f s", t.elapsed.Seconds()), published)
}

func scoreOf(methods []compare.Score, name string) (compare.Score, bool) {
	if i := slices.IndexFunc(methods, func(s compare.Score) bool { return s.Name == name }); i >= 0 {
		return methods[i], true
	}
	return compare.Score{}, false
}
