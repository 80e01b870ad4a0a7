// Quality trains splista on public data, with nothing in a config but the
// operator, the files and the noise, and prints what it reaches beside classical
// and published methods. docs/quality.md says where to get the data.
//
//	go run ./bench/quality -data DIR [-rows ecg,mri] [-effort quick] [-out DIR]
package main

import (
	"cmp"
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
)

type options struct {
	data, rows, out string
	settings        []string // added to every config
	verbose         bool
}

func main() {
	var o options
	flag.StringVar(&o.data, "data", "", "the folder with the public data")
	flag.StringVar(&o.rows, "rows", "", "which to measure, with commas between (default: all): "+strings.Join(names(), ", "))
	flag.StringVar(&o.out, "out", "", "a folder in which to keep the runs, with their reports")
	flag.BoolVar(&o.verbose, "v", false, "print the notes of each run")
	flag.Func("effort", "quick, normal or thorough", func(effort string) error {
		o.settings = append(o.settings, "training.effort="+effort)
		return nil
	})
	flag.Func("set", "a config key to override, as KEY=VALUE; may be repeated", func(setting string) error {
		o.settings = append(o.settings, setting)
		return nil
	})
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, o, os.Stdout)
	if stop(); err != nil {
		fmt.Fprintln(os.Stderr, "quality:", err)
		os.Exit(1)
	}
}

func names() (all []string) {
	for _, r := range table {
		all = append(all, r.name)
	}
	return all
}

func run(ctx context.Context, o options, w io.Writer) error {
	chosen := names()
	if o.rows != "" {
		chosen = strings.Split(o.rows, ",")
	}
	for _, name := range chosen {
		if !slices.Contains(names(), name) {
			return fmt.Errorf("there is no row %q; the rows are %s", name, strings.Join(names(), ", "))
		}
		if info, err := os.Stat(o.data); name != syntheticRow && name != aloneRow && (err != nil || !info.IsDir()) {
			return errors.New("give the folder with the public data as -data; see docs/quality.md")
		}
	}
	scratch, err := os.MkdirTemp("", "splista-quality")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // only scratch
	o.out = cmp.Or(o.out, scratch)
	b := &bench{options: o, w: w}
	fmt.Fprintf(w, lineFormat, "Problem", "dB", "splista", "TV", "Linear", "Network", "Run", "Published")
	for _, r := range table {
		if slices.Contains(chosen, r.name) {
			if err := r.measure(ctx, b, r); err != nil {
				return fmt.Errorf("%s: %w", r.name, err)
			}
		}
	}
	return nil
}
