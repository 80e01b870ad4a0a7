package report

import (
	"cmp"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"io"
	"slices"
)

//go:embed page.html
var pageTemplate string

// page is what the template shows.
type page struct {
	Title    string
	Facts    []Fact
	Sections []section
}

// section shows its pictures, filters and plots, then its table, its notes and its text.
type section struct {
	Title    string
	Pictures *pictures
	Bank     *bank
	Plots    []plot
	// Aside takes the place of a plot that cannot be drawn.
	Aside string
	Table *table
	Notes []string
	Text  string // keeps its spacing
	// Folded are subsections that are closed at first.
	Folded []section
}

func (s section) empty() bool {
	return s.Table == nil && s.Pictures == nil && len(s.Plots)+len(s.Notes)+len(s.Folded) == 0
}

type table struct {
	Head    []cell
	Rows    [][]cell
	Caption string
}

type cell struct {
	Text string
	// Color, if any, is the swatch of a method.
	Color  string
	Strong bool
}

func (b *builder) page() page {
	sections := []section{
		b.comparison("Comparison", b.Comparison, b.Notes),
		b.sweep(),
		{Title: "Training and depth", Plots: slices.Concat(b.learningCurve(), b.snrByLayer(), b.schedulePlots())},
		b.shrinkage(),
	}
	// People judge an image or a recording by eye first.
	if example := b.example(); b.Example.Width > 0 || b.dense() {
		sections = slices.Insert(sections, 2, example)
	} else {
		sections = append(sections, example)
	}
	if b.Config != "" {
		const title = "The settings that give these results again; config.yaml also has the folders of any files"
		sections = append(sections, section{Title: "Config", Folded: []section{{Title: title, Text: b.Config}}})
	}
	if len(b.Comparison) == 0 {
		sections[0].Title = "Notes"
		sections[0], sections[1] = sections[1], sections[0]
	}
	return page{
		Title:    cmp.Or(b.Title, "splista report"),
		Facts:    b.Facts,
		Sections: slices.DeleteFunc(sections, section.empty),
	}
}

func (b *builder) comparison(title string, rows []Row, notes []string) section {
	s := section{Title: title, Notes: notes}
	if len(rows) == 0 {
		return s
	}
	text := Table(rows)
	s.Table = &table{Head: cells(text[0], false),
		Caption: "Every method is scored on the same test signals. SNR is the mean over signals, ± its standard error."}
	if onlyEstimated(rows) {
		s.Table.Caption = "Every method is judged on the same measurements. There are no true signals, so these figures are estimates."
	}
	for i, row := range rows {
		line := cells(text[i+1], row.Role == Learned)
		line[0].Color = b.swatch(row.Method)
		s.Table.Rows = append(s.Table.Rows, line)
		if row.Tuning != "" {
			s.Table.Caption += " " + row.Name + ": " + row.Tuning + "."
		}
	}
	return s
}

func (b *builder) sweep() section {
	s := section{Title: "Sweep"}
	if len(b.Sweep.Keys) == 0 || len(b.Sweep.Points) == 0 {
		return s
	}
	s.Plots, s.Notes = b.sweepPlots()
	s.Table = &table{Head: cells(b.Sweep.Keys, false), Caption: "Test SNR in dB, ± its standard error. Open a point below for its whole comparison and its notes."}
	all := methods(b.Sweep.Points)
	for _, m := range all {
		s.Table.Head = append(s.Table.Head, cell{Text: m.Name, Color: b.swatch(m)})
		if m.Role == Genie {
			s.Table.Caption += " Genie is a yardstick that nobody can run: it is told which coefficients are not zero."
		}
	}
	for _, p := range b.Sweep.Points {
		var line []cell
		for key := range b.Sweep.Keys {
			line = append(line, cell{Text: p.value(key)})
		}
		for _, m := range all {
			line = append(line, cell{Text: p.row(m).snrText(), Strong: m.Role == Learned})
		}
		s.Table.Rows = append(s.Table.Rows, line)
		s.Folded = append(s.Folded, b.comparison(b.Sweep.setting(p, -1), p.Comparison, p.Notes))
	}
	return s
}

func cells(texts []string, strong bool) []cell {
	line := make([]cell, len(texts))
	for i, text := range texts {
		line[i] = cell{Text: text, Strong: strong}
	}
	return line
}

func (b *builder) swatch(m Method) string {
	c := b.looks.of(m).color
	return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B)
}

// Source returns the plot as a URL that holds the image itself.
func (p plot) Source() template.URL {
	return template.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(p.svg))
}

func (p page) write(w io.Writer) error {
	t, err := template.New(Page).Parse(pageTemplate)
	if err != nil {
		return err
	}
	return t.Execute(w, p)
}
