package config

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/unicode"

	"github.com/splista/splista/configs"
	"github.com/splista/splista/internal/fault"
	"github.com/splista/splista/shrink"
)

// resolved reads text as the file /project/mine.yaml.
func resolved(text string, assignments ...string) (*Config, error) {
	d, err := parse([]byte(text), "mine", "mine.yaml", "/project")
	if err != nil {
		return nil, err
	}
	d.Path = "mine.yaml"
	if err := d.Set(assignments...); err != nil {
		return nil, err
	}
	if d.IsSweep() {
		_, err = d.Sweep()
		return nil, err
	}
	return d.Config()
}

func mustResolve(t *testing.T, text string, assignments ...string) *Config {
	t.Helper()
	c, err := resolved(text, assignments...)
	require.NoError(t, err)
	return c
}

func inProject(name string) string {
	path, _ := filepath.Abs(filepath.Join("/project", name))
	return path
}

func TestEmptyConfigTakesDefaults(t *testing.T) {
	for _, text := range []string{"", "# nothing\n", "---\n", "network:\ntraining: {steps: auto, rate: auto}"} {
		c := mustResolve(t, text)
		assert.Equal(t, Gaussian, c.Operator.Kind)
		assert.Empty(t, c.Network.Kind, "auto")
		assert.Zero(t, c.Training)
		assert.Equal(t, 30.0, *c.Noise.SNR)
	}
}

func TestMistakesAreNamed(t *testing.T) {
	for text, want := range map[string]string{
		"seed: 1\nnetwork:\n  layer: 3":               `mine.yaml, line 3: unknown key "network.layer"; did you mean network.layers?`,
		"layers: 3":                                   "did you mean network.layers?",
		"training: {layers: 3}":                       "did you mean network.layers?",
		"noise: {snr: 3}":                             "did you mean noise.snr_db?",
		"networks: {layers: 3}":                       "did you mean network?",
		"sweep: {operator.rat: [1]}":                  "did you mean sweep.operator.rate?",
		"network: {layers: 1e9}":                      `network.layers is "1e9", but must be a whole number from 1 to 10000`,
		"network: {layers: 2.5}":                      "whole number",
		"network: {layers: 0}":                        "from 1 to",
		"network: {kind: lista}":                      "one of auto, ista, fista, vamp, filters",
		"network: {slope: [2, 1]}":                    "network.slope is [2, 1], but must be two numbers",
		"network: {start: {name: lp, p: 2}}":          "p is 2",
		"network: ista":                               "network is a section",
		"noise: {snr_db: .nan}":                       "from -100 to 300",
		"noise: {sigma: NaN}":                         "a number from 0",
		"noise: {sigma: .inf}":                        "a number from 0",
		"noise: {sigma: 1, snr_db: 3}":                "not both",
		"signals: {sparsity: 0}":                      "above 0 and at most 1",
		"signals: {kind: file}":                       "give signals.file",
		"signals: {kind: spikes, file: X.npy}":        "signals.file applies only to",
		"signals: {measurements: Y.npy}":              "need the operator that recorded them",
		"signals: {file: X.npy, measurements: Y.npy}": "need the operator that recorded them",
		"operator: {file: H.npy, rate: 0.5}":          "operator.rate applies only to a gaussian or uniform",
		"operator: {kind: convolution}":               "needs operator.kernel",
		"operator: {kernel: [0, 0]}":                  "not all zero",
		"operator: {kernel: [1, .nan]}":               "a list of up to",
		"operator: {kernel: ricker, interval: 4}":     "hertz and seconds",
		`operator: {file: "data\new.npy"}`:            "use single quotes",
		`operator: {file: "C:\data\H.npy"}`:           "use single quotes",
		"operator: {kernel: f.mat:k{2}}":              "put a name with braces in quotes",
		"network:\n\tlayers: 3":                       "line 2: not valid YAML",
		"seed: 1\nseed: 2":                            "line 2: seed is given twice, first on line 1",
		"seed: 1\n---\nseed: 2":                       "second YAML document",
		"operator: {kernel: [[1, 2], [3]]}":           "row 2 has 1 numbers",
		"operator: {kind: fourier}":                   "give operator.mask",
		"operator: {kind: mask, rate: 20}":            "at most 1",
		"operator: {mask: m.png, rate: 0.2}":          "drawn at random",
		"signals: {shape: [16]}":                      "[rows, columns]",
		"noise: {sigma: [0, 1]}":                      "above 0",
		"just words":                                  "not a config",
		"evaluation: {baselines: [omp]}":              "gamp, vamp, genie, tv, linear or a penalty (l1,",
		"sweep: {operator.rate: 0.5}":                 "square brackets",
		"sweep: {operator.rate: [0.5, -1]}":           `operator.rate is "-1"`,
		"sweep: {seed: &a [1,2,3,4,5,6,7,8,9,10,11], network.layers: *a, training.steps: *a}": "more than 1000 points",
	} {
		_, err := resolved(text)
		if assert.ErrorContains(t, err, want, text) {
			assert.True(t, fault.IsInput(err), text)
			assert.NotContains(t, err.Error(), "\n", text)
		}
	}
}

func TestOverridesReplaceWhatTheyContradict(t *testing.T) {
	d, err := Load("mmse-ista")
	require.NoError(t, err)
	require.NoError(t, d.Set("operator.file=a #1.mat:D", "signals.file=X.npy", "signals.measurements=Y.npy", "network.layers="))
	c, err := d.Config()
	require.NoError(t, err)
	here, _ := os.Getwd()
	assert.Equal(t, filepath.Join(here, "a #1.mat:D"), c.Operator.File)
	assert.Equal(t, SignalFile, c.Signals.Kind)
	assert.Zero(t, c.Noise, "to be estimated")
	assert.Zero(t, c.Network.Layers)

	c = mustResolve(t, "operator: {file: H.npy}\nsignals: {file: X.npy, measurements: Y.npy}\nnoise: {sigma: 1}",
		"operator.kind=uniform", "signals.kind=spikes", "noise.snr_db=10")
	assert.Empty(t, c.Files())
	assert.Equal(t, Noise{SNR: new(10.0)}, c.Noise)

	c = mustResolve(t, "operator: {n: 50, rate: 0.5}", "operator.m=20", "signals.file=X.npy")
	assert.Equal(t, []int{20, 50}, []int{c.Operator.M, c.Operator.N}, "a user's own n stands")
	assert.NotContains(t, c.YAML(), "rate")

	_, err = resolved("operator: {file: H.npy}", "operator.rate=0.5")
	assert.ErrorContains(t, err, "--set: operator.rate applies only to")
	_, err = resolved("", "seed")
	assert.ErrorContains(t, err, "KEY=VALUE")
}

func TestWindowsFiles(t *testing.T) {
	const text = "# σ\r\nseed: 5\r\noperator:\r\n  file: data\\H.npy\r\n"
	forms := []string{text, "\uFEFF" + text, strings.Replace(text, "σ", "\xb5", 1)}
	for _, order := range []unicode.Endianness{unicode.LittleEndian, unicode.BigEndian} {
		for _, bom := range []unicode.BOMPolicy{unicode.UseBOM, unicode.IgnoreBOM} {
			form, err := unicode.UTF16(order, bom).NewEncoder().String(text)
			require.NoError(t, err)
			forms = append(forms, form)
		}
	}
	for _, form := range forms {
		c := mustResolve(t, form)
		assert.EqualValues(t, 5, c.Seed)
		assert.Equal(t, inProject("data/H.npy"), c.Operator.File)
	}
}

func TestSweepTakesEveryCombination(t *testing.T) {
	const text = "signals: {degrees: 4}\nsweep:\n  signals.kind: [student-t, spikes]\n  operator: {rate: [.5, 0.70], n: [8]}"
	d, err := parse([]byte(text), "", "", ".")
	require.NoError(t, err)
	require.NoError(t, d.Set("operator.n=16"))
	s, err := d.Sweep()
	require.NoError(t, err)
	assert.Equal(t, []string{"signals.kind", "operator.rate"}, s.Keys)
	require.Len(t, s.Points, 4)
	assert.Equal(t, []string{"student-t", "0.7"}, s.Points[1].Values)
	assert.Equal(t, 4.0, s.Points[1].Config.Signals.Degrees)
	assert.Equal(t, Spikes, s.Points[2].Config.Signals.Kind)
	assert.Equal(t, 16, s.Points[3].Config.Operator.N)

	again, err := parse([]byte(s.YAML), "", "", "/elsewhere")
	require.NoError(t, err)
	same, err := again.Sweep()
	require.NoError(t, err)
	assert.Equal(t, s, same)
}

func TestPresetsResolve(t *testing.T) {
	for _, name := range configs.Names() {
		d, err := Load(name)
		require.NoError(t, err)
		s, err := d.Sweep()
		require.NoError(t, err)
		assert.NotEmpty(t, s.Points)
		text, _ := configs.Text(name)
		assert.Regexp(t, `^# [[:ascii:]]+$`, text, "some shells garble other characters when redirecting")
	}
}

func firstRelease(t testing.TB) []string {
	content, err := os.ReadFile("testdata/first-release.yaml")
	require.NoError(t, err)
	return strings.Split(string(content), "---")
}

func TestFirstReleaseConfigsKeepTheirMeaning(t *testing.T) {
	var cs []*Config
	for _, text := range firstRelease(t) {
		cs = append(cs, mustResolve(t, text))
	}
	assert.EqualValues(t, 7, cs[0].Seed)
	assert.Equal(t, Network{
		Kind: "fista", Layers: 12, Precision: "float64", Spacing: "uniform", Knots: 40, Symmetry: "free",
		Monotone: true, Slope: &Range{0, 1.5}, Scaling: new(true), Start: Method{"lp", shrink.Shape{P: new(0.3)}},
	}, cs[0].Network)
	assert.Equal(t, Training{Optimizer: "sgd", Loss: "squared", Steps: 1000, Batch: 4, Rate: 0.003}, cs[0].Training)
	assert.Equal(t, []string{inProject("test.npz:x"), inProject("test.npz:y")}, cs[0].Files())
	assert.Equal(t, "log slope=3", cs[0].Evaluation.Baselines[6].String())
	assert.Equal(t, []float64{0.5, 100, 0.1, 0}, []float64{cs[1].Operator.Rate, cs[1].Operator.Condition, cs[1].Signals.Sparsity, *cs[1].Noise.SNR})
	assert.Equal(t, []float64{30, 2.5, 0}, []float64{float64(cs[2].Operator.M), cs[2].Signals.Degrees, *cs[2].Noise.Sigma})
	assert.Equal(t, []float64{25, 0.002}, []float64{cs[3].Operator.Frequency, cs[3].Operator.Interval})
	assert.Equal(t, Kernel{Ricker: true}, cs[3].Operator.Kernel)
	assert.Equal(t, Kernel{Taps: [][]float64{{0.5, -0.5}}}, cs[4].Operator.Kernel)
	assert.Equal(t, Kernel{File: inProject("h.csv")}, cs[5].Operator.Kernel)
	assert.Equal(t, []string{inProject("D.mat:D"), inProject("X.npy"), inProject("Y.npy")}, cs[6].Files())
}

func TestDifferenceNamesTheKey(t *testing.T) {
	before := mustResolve(t, "network: {layers: 3}")
	assert.Empty(t, mustResolve(t, "network.layers: 3.0").Difference(before))
	assert.Equal(t, "network.layers is not set but was 3", mustResolve(t, "").Difference(before))
}

// Whatever the parser is given, it refuses it as wrong input, or writes a
// config that means the same from another folder.
func FuzzConfig(f *testing.F) {
	for _, text := range firstRelease(f) {
		f.Add(text, "seed=2")
	}
	for _, name := range configs.Names() {
		text, _ := configs.Text(name)
		f.Add(text, "operator.kernel=[1, 2]")
	}
	f.Add("network: &a {start: *a}", "sweep={seed: [1]}")
	f.Add("sweep: &a {sweep: *a}", "sweep=")
	f.Fuzz(func(t *testing.T, text, assignment string) {
		c, err := resolved(text, assignment)
		if err != nil {
			require.True(t, fault.IsInput(err), err)
			return
		}
		if c == nil {
			return
		}
		d, err := parse([]byte(c.YAML()), "", "", "/elsewhere")
		require.NoError(t, err, c.YAML())
		d.Path = "config.yaml"
		again, err := d.Config()
		require.NoError(t, err, c.YAML())
		require.Equal(t, c.YAML(), again.YAML())
	})
}

func TestShorthandGetsItsSpelling(t *testing.T) {
	for text, want := range map[string]string{
		"operator: H.npy":           "give a file as operator.file",
		"operator: {kernel: 1 2 1}": "square brackets",
	} {
		_, err := resolved(text)
		assert.ErrorContains(t, err, want)
	}
}

func TestKeysForImages(t *testing.T) {
	c := mustResolve(t, "operator: {kernel: [[1, 2], [3, 4]]}\nsignals: {file: photos/, shape: [8, 9]}\nnoise: {sigma: [0.1, 0.2]}")
	assert.Equal(t, [][]float64{{1, 2}, {3, 4}}, c.Operator.Kernel.Taps)
	assert.Equal(t, Noise{Range: &Range{0.1, 0.2}}, c.Noise)
	assert.Equal(t, c, mustResolve(t, c.YAML()))
	assert.NotRegexp(t, "mode|basis|scaling", c.YAML(), "the data decides")
	assert.Contains(t, c.Plain().YAML(), "mode: full\n  basis: identity")

	assert.Equal(t, Mask, mustResolve(t, "operator: {kind: gaussian, n: 8, rate: 0.5}", "operator.mask=m.png").Operator.Kind)
	assert.Equal(t, Fourier, mustResolve(t, "operator: {kind: fourier, mask: a.npy}", "operator.mask=m.png").Operator.Kind)
}
