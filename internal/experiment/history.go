package experiment

import (
	"encoding/csv"
	"io"
	"math"
	"os"
	"strconv"

	"github.com/splista/splista/internal/report"
	"github.com/splista/splista/internal/safefile"
	"github.com/splista/splista/learn"
)

var historyColumns = []string{"step", "training_snr_db", "validation_snr_db", "rate"}

func writeHistory(f folder, history []learn.Record) error {
	table := [][]string{historyColumns}
	for _, h := range history {
		table = append(table, []string{strconv.Itoa(h.Step), Figure(h.TrainingSNR).cell(), Figure(h.ValidationSNR).cell(), Figure(h.Rate).cell()})
	}
	return writeCSV(f.path(historyFile), table)
}

func writeCSV(path string, table [][]string) error {
	return safefile.Write(path, func(w io.Writer) error { return csv.NewWriter(w).WriteAll(table) })
}

// readHistory returns the learning curve of a run. A report can do without it,
// so a file that is missing or damaged gives none.
func readHistory(f folder) []learn.Record {
	file, err := os.Open(f.path(historyFile))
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

func parseCell(cell string) float64 {
	v, err := strconv.ParseFloat(cell, 64)
	if err != nil {
		return math.NaN()
	}
	return v
}

func learningCurve(history []learn.Record) []report.Step {
	var steps []report.Step
	for _, h := range history {
		steps = append(steps, report.Step{Step: h.Step, TrainingSNR: h.TrainingSNR, ValidationSNR: h.ValidationSNR})
	}
	return steps
}
