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
	"github.com/splista/splista/internal/layerview"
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
	for _, s := range j.Scalars {
		summary.Columns = append(summary.Columns, s.Name)
	}
	if why := layerview.NoPenalty(j.shrinkages); why != "" {
		summary.Notes = append(summary.Notes, "There is no penalty column. "+why)
	} else if err := addPenalties(ctx, tables); err != nil {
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
	data := make([]float64, 0, summary.Points*len(summary.Columns))
	for _, t := range tables {
		for i, z := range t.z {
			data = append(data, z, t.phi[i], t.dphi[i], float64(t.Number))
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

func (j job) saveNPY(ctx context.Context) (Summary, error) {
	m, summary, err := j.matrix(ctx)
	if err != nil {
		return Summary{}, err
	}
	return summary, arrayfile.Write(j.path, arrayfile.Matrix(m))
}

func (j job) saveCSV(ctx context.Context) (Summary, error) {
	m, summary, err := j.matrix(ctx)
	if err != nil {
		return Summary{}, err
	}
	return summary, j.save(func(w io.Writer) error {
		out := csv.NewWriter(w)
		_ = out.Write(summary.Columns) // Error reports it below
		record := make([]string, len(summary.Columns))
		for i := range summary.Points {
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
