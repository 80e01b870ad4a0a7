package export

import (
	"context"
	"encoding/json"
	"io"
	"math"

	"github.com/splista/splista/internal/layerview"
	"github.com/splista/splista/unroll"
)

// document is the JSON form of an export.
type document struct {
	Kind        unroll.Kind  `json:"kind"`
	Layers      int          `json:"layers"`
	Basis       unroll.Basis `json:"basis"`
	Complex     bool         `json:"complex,omitempty"`
	Weights     []float64    `json:"weights,omitempty"`
	Noise       *jsonNoise   `json:"noise,omitempty"`
	FilterShape []int        `json:"filter_shape,omitempty"`
	Sigma       *float64     `json:"sigma,omitempty"`
	Damping     *float64     `json:"damping,omitempty"`
	MaxError    float64      `json:"max_error"`
	Notes       []string     `json:"notes,omitempty"`
	Tables      []jsonTable  `json:"tables"`
}

type jsonTable struct {
	Layer     int       `json:"layer"`
	Filter    int       `json:"filter,omitempty"`
	Taps      []float64 `json:"taps,omitempty"`
	Threshold *float64  `json:"threshold,omitempty"`
	Step      *float64  `json:"step,omitempty"`
	Momentum  *float64  `json:"momentum,omitempty"`
	Rho       *float64  `json:"rho,omitempty"`
	Dilation  int       `json:"dilation,omitempty"`
	MaxError  float64   `json:"max_error"`
	Z         []float64 `json:"z"`
	Phi       []float64 `json:"phi"`
	DPhi      []float64 `json:"dphi"`
	// JSON has no infinity, so null stands for it.
	Penalty []*float64 `json:"penalty,omitempty"`
}

func (j job) saveJSON(ctx context.Context) (Summary, error) {
	tables, summary, err := j.tables()
	if err != nil {
		return Summary{}, err
	}
	if err := j.addPenalties(ctx, tables); err != nil {
		return Summary{}, err
	}
	if why := j.noPenalty(); why != "" {
		summary.Notes = []string{why}
	}
	d := document{Kind: j.Kind, Layers: len(j.Layers), Basis: j.Basis, Complex: j.complex(), Weights: j.weights(), MaxError: summary.MaxError, Notes: summary.Notes}
	d.Sigma, d.Damping = j.scalar("sigma", j.shrinkages[0]), j.scalar("damping", j.shrinkages[0])
	d.Noise = j.noise()
	if j.Banks {
		size := j.shrinkages[0].Bank.Size
		d.FilterShape = []int{size.Rows, size.Cols}
	}
	for _, t := range tables {
		d.Tables = append(d.Tables, j.jsonTable(t))
	}
	return summary, j.save(func(w io.Writer) error { return json.NewEncoder(w).Encode(d) })
}

func (j job) jsonTable(t table) jsonTable {
	out := jsonTable{Layer: t.Number, MaxError: t.linearError(), Z: t.z, Phi: t.phi, DPhi: t.dphi}
	out.Threshold, out.Step, out.Momentum = j.scalar("threshold", t.Shrinkage), j.scalar("step", t.Shrinkage), j.scalar("momentum", t.Shrinkage)
	if j.Banks {
		out.Filter, out.Taps, out.Rho, out.Dilation = t.Filter, t.Taps(), &t.Bank.Rho, t.Bank.Dilation
	}
	for _, v := range t.penalty {
		if math.IsInf(v, 0) {
			out.Penalty = append(out.Penalty, nil)
		} else {
			out.Penalty = append(out.Penalty, &v)
		}
	}
	return out
}

// scalar returns the named number that goes with s, or nil if the network has none.
func (j job) scalar(name string, s layerview.Shrinkage) *float64 {
	for _, scalar := range j.Scalars {
		if scalar.Name == name {
			return new(j.Value(scalar, s))
		}
	}
	return nil
}
