package rundir

import (
	"encoding/csv"
	"io"
	"math"
	"os"
	"strconv"

	"github.com/splista/splista/internal/numeric"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/learn"
)

var historyColumns = []string{"step", "training_snr_db", "validation_snr_db", "rate"}

// WriteHistory saves the course of training.
func (f Folder) WriteHistory(history []learn.Record) error {
	table := [][]string{historyColumns}
	for _, h := range history {
		table = append(table, []string{strconv.Itoa(h.Step), cell(h.TrainingSNR), cell(h.ValidationSNR), cell(h.Rate)})
	}
	return writeCSV(f.Path(historyFile), table)
}

func writeCSV(path string, table [][]string) error {
	return safefile.Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(table) })
}

// History returns the learning curve of a run. A report can do without it,
// so a file that is missing or damaged gives none.
func (f Folder) History() []learn.Record {
	file, err := os.Open(f.Path(historyFile))
	if err != nil {
		return nil
	}
	defer file.Close() //nolint:errcheck // only read
	reader := csv.NewReader(file)
	reader.FieldsPerRecord = len(historyColumns)
	table, _ := reader.ReadAll()
	var history []learn.Record
	for _, row := range table {
		if step, err := strconv.Atoi(row[0]); err == nil {
			history = append(history, learn.Record{Step: step, TrainingSNR: parseCell(row[1]), ValidationSNR: parseCell(row[2]), Rate: parseCell(row[3])})
		}
	}
	return history
}

// cell is empty for a figure that is missing.
func cell(v float64) string {
	if !numeric.Finite(v) {
		return ""
	}
	return strconv.FormatFloat(v, 'g', -1, 64)
}

func parseCell(cell string) float64 {
	v, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return math.NaN()
	}
	return v
}
