// Command bench times splista beside NumPy, PyTorch and scikit-learn on the same
// problem and cores, and prints the ratios. See docs/speed.md.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"os/signal"
	"runtime"
	"slices"
	"strings"
	"text/tabwriter"

	"github.com/alecthomas/kong"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/internal/parallel"
)

type options struct {
	Rows   []string `arg:"" optional:"" enum:"gradient,inference,vamp,lasso,filters,cores,avx2,batches,growth" help:"Any of ${enum}. The default is all but growth."`
	Rounds int      `default:"5" help:"How many times each side runs."`
	Python string   `default:"/usr/bin/python3" help:"The interpreter that has the peers."`
	Job    string   `hidden:"" help:"Take one measurement, given as JSON, in this process."`
}

func (o *options) Validate() error {
	if o.Rounds < 1 {
		return errors.New("--rounds must be at least 1")
	}
	return kernel.PathError()
}

func main() {
	var o options
	parser := kong.Parse(&o, kong.Name("bench"),
		kong.Description("Time splista beside its Python peers. Example: go run ./bench gradient cores --rounds 3"))
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	run := o.compare
	if o.Job != "" {
		run = o.measureHere
	}
	err := run(ctx, os.Stdout)
	if ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	stop()
	parser.FatalIfErrorf(err)
}

func (o *options) measureHere(ctx context.Context, out io.Writer) error {
	var m measurement
	if err := json.Unmarshal([]byte(o.Job), &m); err != nil || m.peer() {
		return fmt.Errorf("%s is not one of splista's measurements", o.Job)
	}
	r, err := runJob(ctx, m.Job, m.Size)
	if err != nil {
		return err
	}
	return json.NewEncoder(out).Encode(r)
}

// A line is one line of a table of results.
type line interface {
	measurements() []measurement
	cells(readings) []string
}

// selected returns the lines of the two tables that were asked for and that
// this machine can run.
func (o *options) selected() (speed, grown []line) {
	lacks := map[string]string{}
	if kernel.Path() != "avx512" {
		lacks["avx2"] = "the avx512 kernels"
	}
	if runtime.NumCPU() < 2 {
		lacks["cores"] = "two cores"
	}
	for _, r := range rows {
		switch {
		case len(o.Rows) > 0 && !slices.Contains(o.Rows, r.group):
		case lacks[r.group] != "":
			fmt.Fprintf(os.Stderr, "Leaving out %s, which needs %s.\n", r.group, lacks[r.group])
		default:
			speed = append(speed, r)
		}
	}
	if slices.Contains(o.Rows, "growth") {
		for _, g := range growths {
			grown = append(grown, g)
		}
	}
	return speed, grown
}

func (o *options) compare(ctx context.Context, out io.Writer) error {
	speed, grown := o.selected()
	var plan []measurement
	for _, l := range slices.Concat(speed, grown) {
		plan = append(plan, l.measurements()...)
	}
	dir, err := os.MkdirTemp("", "splista-bench-")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	r := &runner{python: o.Python, dir: dir}

	fmt.Fprintf(out, "splista: %s kernels, %s, %s/%s, cores: %d\n", kernel.Path(), runtime.Version(), runtime.GOOS, runtime.GOARCH, parallel.Workers())
	if slices.ContainsFunc(plan, measurement.peer) {
		blas, err := r.chooseBLAS(ctx)
		if err != nil {
			return err
		}
		fmt.Fprintf(out, "Peers: %s, %s kernel\n", blas.Library, blas.Kernel)
	}
	all, err := r.inTurn(ctx, plan, o.Rounds)
	if err != nil {
		return err
	}
	for _, library := range libraries(all) {
		fmt.Fprintf(out, "       %s\n", library)
	}
	fmt.Fprintf(out, "Medians over rounds: %d\n", o.Rounds)
	return errors.Join(printTable(out, rowHeader, speed, all), printTable(out, growthHeader, grown, all))
}

func libraries(all readings) []string {
	names := map[string]bool{}
	for _, rounds := range all {
		names[rounds[0].Library] = true
	}
	delete(names, "")
	return slices.Sorted(maps.Keys(names))
}

func printTable(out io.Writer, header []string, lines []line, all readings) error {
	if len(lines) == 0 {
		return nil
	}
	table := tabwriter.NewWriter(out, 0, 0, 2, ' ', 0)
	fmt.Fprintf(table, "\n%s\n", strings.Join(header, "\t"))
	for _, l := range lines {
		fmt.Fprintln(table, strings.Join(l.cells(all), "\t"))
	}
	return table.Flush()
}
