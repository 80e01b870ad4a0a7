package main

import (
	"fmt"
	"math"
	"slices"
)

var (
	smallest = size{N: 16, Layers: 1, Signals: 1}

	sgemm     = measurement{Job: "sgemm", Size: smallest}
	gradient  = paper("gradient", 32)
	inference = paper("inference", 1024)
	vamp      = measurement{Job: "vamp", Size: size{N: 512, Layers: vampLayers, Signals: 1024}}
	sklearn   = paper("sklearn_lasso", lassoSignals)

	crops     = size{N: cropSide, Rows: cropSide, Signals: 4}
	denoising = picture("filters_inference", 512, 512)
	torch512  = picture("torch_inference", 512, 512)
)

func picture(job string, rows, cols int) measurement {
	return measurement{Job: job, Size: size{N: cols, Rows: rows, Signals: 1}}
}

func (m measurement) blurred() measurement {
	m.Size.Convolution = true
	return m
}

func paper(job string, signals int) measurement {
	return measurement{Job: job, Size: size{N: 512, Layers: 200, Signals: signals}}
}

func (m measurement) with(env string) measurement {
	m.Env = env
	return m
}

func (m measurement) onDefaultKnots() measurement {
	m.Size.DefaultKnots = true
	return m
}

// A row compares the speed of a measurement with that of a rival, if it has one.
type row struct {
	group, work string
	ours        measurement
	against     string
	rival       measurement
	// outcome, if not nil, says how the two results compare.
	outcome func(ours, rival reading) string
}

var rows = []row{
	{"gradient", "ista gradient, batch 32", gradient, "NumPy", paper("numpy_gradient", 32), sameResult},
	{"gradient", "ista gradient, batch 32", gradient, "PyTorch", paper("torch_gradient", 32), sameResult},
	{"gradient", "ista gradient, batch 32", gradient, "SGEMM", sgemm, nil},
	{"gradient", "the same, default knots", gradient.onDefaultKnots(), "NumPy", paper("numpy_gradient", 32), nil},
	{"gradient", "the same, default knots", gradient.onDefaultKnots(), "PyTorch", paper("torch_gradient", 32), nil},
	{"gradient", "the same, default knots", gradient.onDefaultKnots(), "SGEMM", sgemm, nil},
	{"inference", "ista inference, 1024 signals", inference, "NumPy", paper("numpy_inference", 1024), sameResult},
	{"inference", "ista inference, 1024 signals", inference, "SGEMM", sgemm, nil},
	{"vamp", "vamp inference, 12 layers", vamp, "scikit-learn", sklearn, bothSNRs},
	{"lasso", "LASSO, 128 signals", paper("lasso", lassoSignals), "scikit-learn", sklearn, bothCosts},
	{"cores", "ista gradient, two cores", gradient.with("GOMAXPROCS=2"), "one core", gradient.with("GOMAXPROCS=1"), sameResult},
	{"avx2", "ista gradient, AVX2", gradient.with("SPLISTA_KERNEL=avx2"), "AVX-512", gradient, sameResult},
	{group: "batches", work: "ista gradient, batch 1", ours: paper("gradient", 1).onDefaultKnots()},
	{group: "batches", work: "ista gradient, batch 8", ours: paper("gradient", 8).onDefaultKnots()},
	{group: "batches", work: "ista inference, 1 signal", ours: paper("inference", 1).onDefaultKnots()},
	{group: "batches", work: "ista inference, 8 signals", ours: paper("inference", 8).onDefaultKnots()},
	{"filters", "filters gradient, four 48×48", measurement{Job: "filters_gradient", Size: crops}, "PyTorch", measurement{Job: "torch_gradient", Size: crops}, sameResult},
	{"filters", "denoising 512×512", denoising, "PyTorch", torch512, sameResult},
	{"filters", "denoising 512×512", denoising, "SGEMM", sgemm, nil},
	{"filters", "apply, a PNG of 3000×3000", picture("apply", 3000, 3000), "PyTorch", torch512, memory},
	{"filters", "deblurring 512×512", denoising.blurred(), "denoising", denoising, nil},
	{"filters", "deblurring 321×481", picture(denoising.Job, 321, 481).blurred(), "denoising", picture(denoising.Job, 321, 481), nil},
	{"filters", "denoising 1620×1620", picture(denoising.Job, 1620, 1620), "512×512", denoising, nil},
	{"cores", "denoising 512×512, two cores", denoising.with("GOMAXPROCS=2"), "one core", denoising.with("GOMAXPROCS=1"), sameResult},
	{"avx2", "denoising 512×512, AVX2", denoising.with("SPLISTA_KERNEL=avx2"), "AVX-512", denoising, sameResult},
}

const agreed = "same result"

// sameResult shows that both sides did the same work.
func sameResult(ours, rival reading) string {
	if math.Abs(ours.SNR-rival.SNR) <= 0.01 && math.Abs(ours.Gradient-rival.Gradient) <= 0.01*rival.Gradient {
		return agreed
	}
	return fmt.Sprintf("results differ: %.3f and %.3f dB, gradients of norm %.4g and %.4g", ours.SNR, rival.SNR, ours.Gradient, rival.Gradient)
}

func bothSNRs(ours, rival reading) string {
	return fmt.Sprintf("%.2f against %.2f dB", ours.SNR, rival.SNR)
}

func memory(ours, _ reading) string { return fmt.Sprintf("%.0f MB", ours.PeakMB) }

func bothCosts(ours, rival reading) string {
	return fmt.Sprintf("cost %.8f against %.8f", ours.Cost, rival.Cost)
}

func (r row) measurements() []measurement {
	if r.against == "" {
		return []measurement{r.ours}
	}
	return []measurement{r.ours, r.rival}
}

var rowHeader = []string{"Work", "splista", "Against", "Ratio (range)", "Result"}

func (r row) cells(all readings) []string {
	figure, unit, decimals := reading.rate, "signals/s", 0
	switch {
	case r.rival == sgemm:
		figure, unit = reading.gflops, "GFLOP/s"
	case r.ours.Size.Rows > 0:
		unit, decimals = "megapixels/s", 2
	}
	ours, rival := all.series(r.ours, figure), all.series(r.rival, figure)
	cells := []string{r.work, fmt.Sprintf("%.*f %s", decimals, ours.median(), unit)}
	if r.against == "" {
		return cells
	}
	ratios := ours.over(rival)
	cells = append(cells, fmt.Sprintf("%s %.*f", r.against, decimals, rival.median()),
		fmt.Sprintf("%.2f× (%.2f–%.2f)", ratios.median(), slices.Min(ratios), slices.Max(ratios)))
	if r.outcome == nil {
		return append(cells, "")
	}
	// Results are the same in every round.
	return append(cells, r.outcome(all[r.ours][0], all[r.rival][0]))
}
