package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/rundir"
)

// show prints a comparison, if there is one, as a table or as JSON.
func (f *experimentFlags) show(e *env, m *rundir.Metrics) error {
	if m == nil {
		return nil
	}
	defer noteSaved(e, m.Folder)
	if f.JSON {
		e.clearProgress()
		return rundir.WriteJSON(e.stdout, m)
	}
	e.printf("\n%s\n", alignColumns(report.Table(m.Rows()), 1))
	for _, note := range footnotes(m) {
		e.printf("%s\n", note)
	}
	return nil
}

// footnotes are the lines under a comparison.
func footnotes(m *rundir.Metrics) (lines []string) {
	if count := m.Problem.TestSignals; count > 1 {
		lines = append(lines, fmt.Sprintf("Means over %d test signals, ± their standard error.", count))
	}
	return append(lines, m.Notes...)
}

// showSweep prints the comparisons of a sweep, if there are any, as one table, or as JSON.
func (f *experimentFlags) showSweep(e *env, s *rundir.SweepMetrics) error {
	if s == nil {
		return nil
	}
	defer noteSaved(e, s.Folder)
	if f.JSON {
		e.clearProgress()
		return rundir.WriteJSON(e.stdout, s)
	}
	var tables [][][]string // one for each run of points with the same columns
	var notes strings.Builder
	for _, point := range s.Points {
		values := make([]string, len(point.Values))
		for i, v := range point.Values {
			values[i] = string(v)
		}
		lines := report.Table(point.Rows())
		if heading := slices.Concat(s.Keys, lines[0]); tables == nil || !slices.Equal(heading, tables[len(tables)-1][0]) {
			tables = append(tables, [][]string{heading})
		}
		for _, line := range lines[1:] {
			tables[len(tables)-1] = append(tables[len(tables)-1], slices.Concat(values, line))
		}
		for _, note := range point.Notes {
			if !holdsThroughout(s, note) {
				notes.WriteString("At " + strings.Join(values, ", ") + ": " + note + "\n")
			}
		}
	}
	for _, note := range s.Points[0].Notes {
		if holdsThroughout(s, note) {
			notes.WriteString(note + "\n")
		}
	}
	for _, table := range tables {
		e.printf("\n%s", alignColumns(table, len(s.Keys)+1))
	}
	e.printf("\n%s", notes.String())
	return nil
}

func holdsThroughout(s *rundir.SweepMetrics, note string) bool {
	return !slices.ContainsFunc(s.Points, func(p rundir.SweepPoint) bool { return !slices.Contains(p.Notes, note) })
}

func noteSaved(e *env, dir string) {
	if dir != "" {
		e.notef("Saved in %s; the plots are in %s.", dir, filepath.Join(dir, report.Page))
	}
}

// alignColumns sets out a table: the first columns, which hold words, flush
// left, and the others, which hold figures, flush right.
func alignColumns(table [][]string, wordColumns int) string {
	widths := make([]int, len(table[0]))
	for _, line := range table {
		for i, cell := range line {
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	var text strings.Builder
	for _, line := range table {
		cells := make([]string, len(line))
		for i, cell := range line {
			padding := strings.Repeat(" ", widths[i]-utf8.RuneCountInString(cell))
			if cells[i] = padding + cell; i < wordColumns {
				cells[i] = cell + padding
			}
		}
		text.WriteString(strings.Join(cells, "  ") + "\n")
	}
	return text.String()
}
