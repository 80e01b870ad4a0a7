package export

import (
	"context"
	"encoding/csv"
	"io"
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/arrayfile"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/unroll"
)

// matrix stacks the tables, with the numbers of each layer repeated down its
// rows: the one shape that every reader of CSV and .npy takes as it is.
func (j job) matrix(ctx context.Context) (*mat.Dense, Summary, error) {
	tables, summary, err := j.tables()
	if err != nil {
		return nil, Summary{}, err
	}
	summary.Columns = []string{"z", "phi", "dphi", "layer"}
	if j.Banks {
		summary.Columns = append(summary.Columns, "filter")
	}
	for _, s := range j.Scalars {
		summary.Columns = append(summary.Columns, s.Name)
	}
	if why := j.noPenalty(); why != "" {
		summary.Notes = append(summary.Notes, "There is no penalty column. "+why)
	} else if err := j.addPenalties(ctx, tables); err != nil {
		return nil, Summary{}, err
	}
	hasPenalty := !slices.ContainsFunc(tables, func(t table) bool { return t.penalty == nil })
	if hasPenalty {
		summary.Columns = append(summary.Columns, "penalty")
	}
	if j.Basis == unroll.DCT {
		summary.Notes = append(summary.Notes, "This network shrinks DCT coefficients, not samples.")
	}
	if j.Weights != nil {
		summary.Notes = append(summary.Notes, "This network scales each coefficient first. The weights are in a .json or .h export.")
	}
	if j.noise() != nil {
		summary.Notes = append(summary.Notes, "This network first corrects y for an offset or unequal noise. How is in a .json or .h export.")
	}
	data := make([]float64, 0, summary.Points*len(summary.Columns))
	for _, t := range tables {
		for i, z := range t.z {
			data = append(data, z, t.phi[i], t.dphi[i], float64(t.Number))
			if j.Banks {
				data = append(data, float64(t.Filter))
			}
			for _, s := range j.Scalars {
				data = append(data, j.Value(s, t.Shrinkage))
			}
			if hasPenalty {
				data = append(data, t.penalty[i])
			}
		}
	}
	return mat.NewDense(summary.Points, len(summary.Columns), data), summary, nil
}

// saveMatrices writes the tables, and the filters if there are any.
func (j job) saveMatrices(ctx context.Context, write func(path string, m *mat.Dense, columns []string) error) (Summary, error) {
	m, summary, err := j.matrix(ctx)
	if err != nil {
		return Summary{}, err
	}
	if err := write(j.path, m, summary.Columns); err != nil || !j.Banks {
		return summary, err
	}
	taps, columns := j.taps()
	return summary, write(TapsPath(j.path, j.Network), taps, columns)
}

func (j job) saveNPY(ctx context.Context) (Summary, error) {
	return j.saveMatrices(ctx, func(path string, m *mat.Dense, _ []string) error { return arrayfile.Write(path, arrayfile.Matrix(m)) })
}

func (j job) saveCSV(ctx context.Context) (Summary, error) { return j.saveMatrices(ctx, writeCSV) }

func writeCSV(path string, m *mat.Dense, columns []string) error {
	return safefile.Write(path, func(w io.Writer) error {
		out := csv.NewWriter(w)
		_ = out.Write(columns) // Error reports it below
		record := make([]string, len(columns))
		for i := range m.RawMatrix().Rows {
			for k, v := range m.RawRowView(i) {
				if record[k] = strconv.FormatFloat(v, 'g', -1, 64); math.IsInf(v, 1) {
					record[k] = "Inf"
				}
			}
			_ = out.Write(record)
		}
		out.Flush()
		return out.Error()
	})
}
