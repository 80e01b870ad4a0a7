package shrink

import (
	"cmp"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/arrayfile/npz"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/internal/layerview"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/shrink"
	"github.com/splista/splista/unroll"
)

// samples is one table of a file. The tags are those of export's JSON.
type samples struct {
	Layer     int       `json:"layer"`  // 0 in a plain table
	Filter    int       `json:"filter"` // 0 unless the layer has a bank
	Threshold float64   `json:"threshold"`
	Step      float64   `json:"step"`
	Z         []float64 `json:"z"`
	Phi       []float64 `json:"phi"`
}

// isModel tells a model from a table, since either may be an .npz of any name.
func isModel(path string) bool {
	archive, err := npz.ReadFile(path)
	return err == nil && archive.Has("format_version")
}

func fromFile(source string, o Options) (Curve, error) {
	path, err := o.FindModel(source)
	if err != nil {
		return Curve{}, err
	}
	read := readMatrix
	switch extension := strings.ToLower(filepath.Ext(path)); {
	case path != source || extension == ".npz" && isModel(path):
		return fromRun(source, path, o)
	case extension == ".json":
		read = readJSON
	case extension == ".h":
		return Curve{}, fault.Inputf("%s: a C header cannot be read back; export a .csv, .npy or .json table", source)
	}
	tables, err := read(source, o)
	if err != nil {
		return Curve{}, err
	}
	places := make([]place, len(tables))
	for i, t := range tables {
		places[i] = place{t.Layer, t.Filter}
	}
	chosen, label, err := o.choose(source, places)
	if err != nil {
		return Curve{}, err
	}
	t := tables[chosen]
	if t.Filter > 0 {
		t.Step = 1 // the file's is that of the data step
	}
	table, err := shrink.NewTable(t.Z, t.Phi)
	if err != nil {
		return Curve{}, fmt.Errorf("%s: %w", source, err)
	}
	c := Curve{
		Label: label, Step: cmp.Or(o.Step, t.Step, 1), suffix: "table",
		shrink: table.Shrink, slope: table.Slope, threshold: max(min(t.Threshold, slices.Max(t.Z)), 0), inputs: table.Inputs(),
	}
	return c.withPenalty(table.Induce(c.Step))
}

func fromRun(source, path string, o Options) (Curve, error) {
	model, err := unroll.Load(path)
	if err != nil {
		return Curve{}, err
	}
	view, err := layerview.Of(model.Network())
	if err != nil {
		return Curve{}, err
	}
	layers := len(view.Layers)
	if o.Layer > layers {
		return Curve{}, fault.Inputf("--layer is %d, but %s has layers 1 to %d", o.Layer, source, layers)
	}
	if view.Tied {
		o.Layer = 0
	}
	all := view.Shrinkages()
	places := make([]place, len(all))
	for i, s := range all {
		places[i] = place{s.Number, s.Filter}
	}
	chosen, label, err := o.choose(source, places)
	if err != nil {
		return Curve{}, err
	}
	s := all[chosen]
	c := Curve{
		Label: label, Step: cmp.Or(o.Step, s.ProxStep), suffix: "learned",
		shrink: s.Shrink, slope: s.Slope, threshold: s.Threshold, inputs: s.Knots(),
	}
	return c.withPenalty(shrink.Induce(s.Shrink, s.Reach(), c.Step))
}

func readJSON(path string, _ Options) ([]samples, error) {
	content, err := os.ReadFile(path)
	if err != nil {
		return nil, fault.Inputf("%s: %w", path, safefile.Cause(err))
	}
	var document struct {
		Tables []samples `json:"tables"`
	}
	if err := json.Unmarshal(content, &document); err != nil || len(document.Tables) == 0 {
		return nil, fault.Inputf("%s is not a table written by splista export; export it again, or give a .csv or .npy file", path)
	}
	return document.Tables, nil
}

// The columns of export's matrix that follow z, phi and dphi. A vamp network
// has sigma and damping instead of the last three. A penalty may come last.
const (
	layerColumn = 3 + iota
	thresholdColumn
	stepColumn
	momentumColumn
)

// The matrix of a filters network has the filter after the layer, and is wider than any other.
const filterColumn, bankColumns = layerColumn + 1, 11

func readMatrix(spec string, o Options) ([]samples, error) {
	array, err := arrayfile.ReadTable(spec, nil)
	if err != nil {
		return nil, err
	}
	var m mat.Matrix = array.Dense()
	if rows, cols := m.Dims(); rows == 2 && cols > 2 {
		o.Note(spec + ": reading the two rows as z and the shrinkage")
		m = m.T()
	}
	rows, cols := m.Dims()
	column := cmp.Or(o.Column, 2)
	switch {
	case rows < 2 || cols < 2:
		return nil, fault.Inputf("%s is no table of a shrinkage; give z in column 1 and the shrinkage in column 2", array)
	case column < 2 || column > cols:
		return nil, fault.Inputf("--column is %d, but must be from 2 to %d for %s", column, cols, array)
	case column == 2 && isExport(m):
		return splitLayers(array.Dense()), nil
	case o.Column == 0 && cols > 2:
		o.Note(spec + ": reading z from column 1 and the shrinkage from column 2; choose another with --column")
	}
	return []samples{{Z: mat.Col(nil, 0, m), Phi: mat.Col(nil, column-1, m)}}, nil
}

// isExport goes by shape, since a .npy file has no column names.
func isExport(m mat.Matrix) bool {
	if _, cols := m.Dims(); cols <= stepColumn || cols > momentumColumn+2 && cols != bankColumns {
		return false
	}
	layers := mat.Col(nil, layerColumn, m)
	return slices.IsSorted(layers) && !slices.ContainsFunc(layers, func(v float64) bool { return v < 1 || v != math.Trunc(v) })
}

func splitLayers(m *mat.Dense) []samples {
	var tables []samples
	rows, cols := m.Dims()
	for start, end := 0, 0; start < rows; start = end {
		for end < rows && m.At(end, layerColumn) == m.At(start, layerColumn) &&
			(cols != bankColumns || m.At(end, filterColumn) == m.At(start, filterColumn)) {
			end++
		}
		part := m.Slice(start, end, 0, cols)
		t := samples{Layer: int(part.At(0, layerColumn)), Z: mat.Col(nil, 0, part), Phi: mat.Col(nil, 1, part)}
		switch {
		case cols == bankColumns:
			t.Filter, t.Threshold = int(part.At(0, filterColumn)), part.At(0, filterColumn+1)
		// Where the others have a constant momentum, vamp has a penalty or nothing.
		case cols > momentumColumn && len(slices.Compact(mat.Col(nil, momentumColumn, part))) == 1:
			t.Threshold, t.Step = part.At(0, thresholdColumn), part.At(0, stepColumn)
		}
		tables = append(tables, t)
	}
	return tables
}
