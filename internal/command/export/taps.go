package export

import (
	"fmt"
	"path/filepath"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/layerview"
	"github.com/splista/splista/unroll"
)

// TapsPath returns the second file that exporting the network to path writes, or
// "" if there is none. Filters do not fit the rows of a CSV or .npy table.
func TapsPath(path string, n unroll.Network) string {
	view, err := layerview.Of(n)
	extension := filepath.Ext(path)
	if lower := strings.ToLower(extension); err != nil || !view.Banks || lower != ".csv" && lower != ".npy" {
		return ""
	}
	return strings.TrimSuffix(path, extension) + "-filters" + extension
}

// taps returns a row for each filter: its layer, its number and its taps.
func (j job) taps() (*mat.Dense, []string) {
	size, columns := j.shrinkages[0].Bank.Size, []string{"layer", "filter"}
	for i := range size.Len() {
		if size.Rows == 1 {
			columns = append(columns, fmt.Sprintf("tap_%d", i+1))
		} else {
			columns = append(columns, fmt.Sprintf("tap_%d_%d", i/size.Cols+1, i%size.Cols+1))
		}
	}
	var data []float64
	for _, s := range j.shrinkages {
		data = append(append(data, float64(s.Number), float64(s.Filter)), s.Taps()...)
	}
	return mat.NewDense(len(j.shrinkages), len(columns), data), columns
}
