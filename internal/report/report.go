package report

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/splista/splista/internal/chart"
	"github.com/splista/splista/internal/layerview"
	"github.com/splista/splista/internal/parallel"
	"github.com/splista/splista/internal/safefile"
)

// The names of the report and of its plots' folder.
const (
	Page       = "report.html"
	PlotFolder = "plots"
)

// plotFile matches every name that a report of any release can give a plot's file.
var plotFile = regexp.MustCompile(
	`^(learning|snr-by-layer|shrinkage(-zoom|-bias)?|penalty|schedule(-step)?|signal(-error|-zoom)?|sweep(-gain|-\d+)?)\.(svg|png)$`)

// plot is a figure with its place in the report.
type plot struct {
	chart.Figure
	Name    string // of its files
	Caption string
	svg     []byte
}

// builder lays out the page of some results.
type builder struct {
	Results
	// view is that of Network, and has no layers if there is none.
	view  layerview.View
	looks looks
}

func newBuilder(r Results) (b *builder, err error) {
	b = &builder{Results: r.withoutFolders()}
	if r.Network != nil {
		b.view, err = layerview.Of(*r.Network)
	}
	return b, err
}

// Write saves report.html in dir, and each plot as SVG and PNG in dir/plots.
// It removes the plots of an earlier report that this one does not have.
func Write(dir string, r Results) error {
	b, err := newBuilder(r)
	if err != nil {
		return err
	}
	p := b.page()
	var plots []*plot
	for _, s := range p.Sections {
		for i := range s.Plots {
			plots = append(plots, &s.Plots[i])
		}
	}
	if err := savePlots(filepath.Join(dir, PlotFolder), plots); err != nil {
		return err
	}
	if err := removeStale(dir, plots); err != nil {
		return err
	}
	return safefile.Write(filepath.Join(dir, Page), p.write)
}

func savePlots(dir string, plots []*plot) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return fmt.Errorf("cannot make the folder %s: %w", dir, safefile.Cause(err))
	}
	var group errgroup.Group
	group.SetLimit(min(parallel.Workers(), 4)) // each holds an image of some megabytes
	for _, p := range plots {
		group.Go(func() error { return p.save(dir) })
	}
	return group.Wait()
}

func (p *plot) save(dir string) error {
	var svg bytes.Buffer
	if err := chart.WriteSVG(&svg, p.Figure); err != nil {
		return err
	}
	p.svg = svg.Bytes()
	if err := safefile.WriteBytes(filepath.Join(dir, p.Name+".svg"), p.svg); err != nil {
		return err
	}
	return chart.Save(filepath.Join(dir, p.Name+".png"), p.Figure)
}

// PlotFiles lists the files in dir that a report would replace or remove, relative to dir.
func PlotFiles(dir string) []string {
	entries, _ := os.ReadDir(filepath.Join(dir, PlotFolder)) // there may be no such folder
	var names []string
	for _, entry := range entries {
		if plotFile.MatchString(entry.Name()) {
			names = append(names, filepath.Join(PlotFolder, entry.Name()))
		}
	}
	return names
}

func removeStale(dir string, plots []*plot) error {
	for _, file := range PlotFiles(dir) {
		name, _, _ := strings.Cut(filepath.Base(file), ".")
		if !slices.ContainsFunc(plots, func(p *plot) bool { return p.Name == name }) {
			if err := os.Remove(filepath.Join(dir, file)); err != nil {
				return err
			}
		}
	}
	return nil
}
