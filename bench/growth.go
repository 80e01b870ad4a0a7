package main

import "fmt"

// A growth compares the ISTA gradient at one size and at ten times that size.
type growth struct {
	name         string
	small, large size
	arithmetic   float64 // the factor by which the arithmetic and the stored numbers grow
}

var growths = []growth{
	{"dense N, 512 to 5120", size{N: 512, Layers: 20, Signals: 32}, size{N: 5120, Layers: 20, Signals: 32}, 100},
	{"convolution N, 10,000 to 100,000", convolution(10_000), convolution(100_000), 10},
	{"layers, 200 to 2000", gradient.Size, size{N: 512, Layers: 2000, Signals: 32}, 10},
}

func convolution(n int) size { return size{N: n, Layers: 200, Signals: 8, Convolution: true} }

func (g growth) measurements() []measurement {
	return []measurement{{Job: "gradient", Size: g.small}, {Job: "gradient", Size: g.large}, sgemm}
}

var growthHeader = []string{"Growth of the ista gradient", "Arithmetic", "Time, ms", "Set-up, ms", "Peak memory, MB", "Share of SGEMM"}

func (g growth) cells(all readings) []string {
	small, large := g.measurements()[0], g.measurements()[1]
	change := func(figure func(reading) float64) string {
		before, after := all.series(small, figure), all.series(large, figure)
		if before.median() == 0 {
			return "not measured"
		}
		return fmt.Sprintf("%.1f to %.0f (%.1f×)", before.median(), after.median(), after.over(before).median())
	}
	cells := []string{
		g.name, fmt.Sprintf("%g×", g.arithmetic),
		change(func(r reading) float64 { return 1000 * r.Seconds }),
		change(func(r reading) float64 { return 1000 * r.SetupSeconds }),
		change(func(r reading) float64 { return r.PeakMB }),
	}
	if g.large.Convolution {
		return cells
	}
	share := all.series(large, reading.gflops).over(all.series(sgemm, reading.gflops)).median()
	return append(cells, fmt.Sprintf("%.2f", share))
}
