package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/splista/splista/internal/numeric"
)

// none fills a cell that has no figure.
const none = "–"

// Table returns the comparison as text: the headings, then a line for each row.
func Table(rows []Row) [][]string {
	base := reference(rows)
	table := [][]string{{"Method", "SNR (dB)", "NMSE (dB)", "Iterations", "Time/signal", "vs " + cmp.Or(roleLooks[base.Role].label, base.Name) + " (dB)"}}
	pictures := slices.ContainsFunc(rows, func(r Row) bool { return r.Picture != nil })
	if pictures {
		table[0] = slices.Insert(table[0], 1, "PSNR (dB)", "SSIM")
	}
	for _, r := range rows {
		line := []string{r.Name, r.snrText(), none, none, duration(r.Time), none}
		if !r.Diverged {
			line[2] = number("%.2f", r.NMSE)
		}
		if r.Iterations > 0 {
			line[3] = number("%.0f", r.Iterations)
		}
		if r.Method != base.Method {
			line[5] = number("%+.2f", r.snr()-base.snr())
		}
		if pictures {
			line = slices.Insert(line, 1, r.pictureCells()...)
		}
		table = append(table, line)
	}
	return withEstimates(table, rows)
}

// reference returns the row that gains are measured from: the marked one, or
// else LASSO's or TV's.
func reference(rows []Row) Row {
	if i := slices.IndexFunc(rows, func(r Row) bool { return r.Reference }); i >= 0 {
		return rows[i]
	}
	for _, role := range []Role{LASSO, TV} {
		if i := slices.IndexFunc(rows, func(r Row) bool { return r.Role == role }); i >= 0 {
			return rows[i]
		}
	}
	return Row{Method: Method{Role: LASSO}, SNR: math.NaN()}
}

func (r Row) pictureCells() []string {
	if r.Picture == nil || r.Diverged {
		return []string{none, none}
	}
	return []string{number("%.2f", r.Picture.PSNR), number("%.3f", r.Picture.SSIM)}
}

// snr is NaN for a method that diverged.
func (r Row) snr() float64 {
	if r.Diverged {
		return math.NaN()
	}
	return r.SNR
}

func (r Row) snrText() string {
	switch {
	case r.Diverged:
		return "diverged"
	case numeric.Finite(r.SNR) && numeric.Finite(r.StdErr):
		return number("%.2f", r.SNR) + number(" ± %.2f", r.StdErr)
	default:
		return number("%.2f", r.SNR)
	}
}

func number(format string, v float64) string {
	if !numeric.Finite(v) {
		return none
	}
	if math.Abs(v) < 0.005 {
		v = 0 // not "-0.00"
	}
	return fmt.Sprintf(format, v)
}

// duration writes d to about three digits.
func duration(d time.Duration) string {
	if d <= 0 {
		return none
	}
	value, unit := d.Seconds(), "s"
	for _, smaller := range []string{"ms", "µs"} {
		if value < 1 {
			value, unit = value*1000, smaller
		}
	}
	decimals := max(0, 2-int(math.Log10(value)))
	return strconv.FormatFloat(value, 'f', decimals, 64) + " " + unit
}
