package config

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/splista/splista/linop"
)

// entries are the values that make one Config, by key. A key that is absent
// has rank zero.
type entries map[string]entry

// Config returns the experiment that the document describes, apart from any sweep.
func (d *Document) Config() (*Config, error) {
	return d.with(nil).resolve()
}

// with returns a copy of the document's entries, with those of a sweep's point on top.
func (d *Document) with(point entries) entries {
	es := entries{}
	maps.Copy(es, d.entries)
	maps.Copy(es, point)
	// The user's signals have their own length, and recordings their own signals.
	if d.Path == "" && (es.has("signals.file") || es.has("signals.measurements") || es.has("evaluation.signals")) {
		es.dropBelow(overridden, "operator.n")
	}
	es.dropBelow(es["signals.file"].rank, "signals.measurements")
	if d.Path == "" && !es.has("signals.file") { // measurements have their own noise, whatever a preset simulates
		es.dropBelow(es["signals.measurements"].rank, "noise.sigma")
	}
	es.dropBelow(es["evaluation.signals"].rank, "evaluation.measurements")
	return es
}

func (es entries) has(name string) bool { return es[name].rank > 0 }

func (es entries) word(name string) string {
	if !es.has(name) {
		return ""
	}
	return word(es[name].node)
}

func (es entries) dropBelow(r rank, names ...string) {
	for _, name := range names {
		if es[name].rank < r {
			delete(es, name)
		}
	}
}

// resolve builds the Config, and leaves in es only the entries that it uses.
func (es entries) resolve() (*Config, error) {
	if err := es.settleRivals(); err != nil {
		return nil, err
	}
	c, err := es.build()
	if err != nil {
		return nil, err
	}
	// Dropping a key can give a later one its meaning back, so build again.
	for _, k := range defaults().schema() {
		e, given := es[k.name]
		if !given || k.appliesTo(c) {
			continue
		}
		if !slices.ContainsFunc(k.needs.deciders, func(name string) bool { return es[name].rank > e.rank }) {
			return nil, e.errorf("%s applies only to %s: leave it out", k.name, k.needs.text)
		}
		delete(es, k.name)
		if c, err = es.build(); err != nil {
			return nil, err
		}
	}
	return c, es.checkComplete(c)
}

func (es entries) settleRivals() error {
	for _, pair := range rivals {
		a, b := es[pair[0]], es[pair[1]]
		if a.rank > 0 && a.rank == b.rank {
			return b.errorf("give %s or %s, not both", pair[0], pair[1])
		}
		es.dropBelow(max(a.rank, b.rank), pair[:]...)
	}
	es.dropBelow(max(es["operator.file"].rank, es["operator.kernel"].rank), "operator.kind")
	if !strings.EqualFold(es.word("operator.kind"), string(Fourier)) {
		es.dropBelow(es["operator.mask"].rank, "operator.kind")
	}
	es.dropBelow(es["signals.file"].rank, "signals.kind")
	if !es.has("signals.file") {
		es.dropBelow(es["signals.measurements"].rank, "signals.kind")
	}
	return nil
}

func (es entries) build() (*Config, error) {
	c := defaults()
	switch {
	case es.has("operator.file"):
		c.Operator.Kind = OperatorFile
	case es.has("operator.kernel"):
		c.Operator.Kind = Convolution
	case es.has("operator.mask"):
		c.Operator.Kind = Mask
	}
	if es.has("signals.file") {
		c.Signals.Kind = SignalFile
	} else if es.has("signals.measurements") {
		c.Signals.Kind = Measurements
	}
	for _, k := range c.schema() {
		if e, ok := es[k.name]; ok {
			if err := e.store(k); err != nil {
				return nil, err
			}
		}
	}
	if c.Operator.M == 0 && c.Operator.Rate == 0 {
		c.Operator.Rate = defaultRate
	}
	if c.Noise == (Noise{}) && c.Signals.Measurements == "" {
		c.Noise.SNR = new(defaultSNR)
	}
	// Only the choice of a network for signals without a prior tries a basis and scaling.
	if c.Signals.Kind.HasPrior() || c.Network.Kind != "" {
		c.settleFrame()
	}
	if c.Signals.Kind.HasPrior() && c.Signals.Shape.Rows <= 1 {
		c.Operator.Mode = cmp.Or(c.Operator.Mode, linop.Full)
	}
	return c, nil
}

func (c *Config) settleFrame() {
	c.Operator.Basis, c.Network.Scaling = cmp.Or(c.Operator.Basis, "identity"), cmp.Or(c.Network.Scaling, new(false))
}

// Plain returns c with no basis, no scaling and a full convolution wherever it
// leaves those to the data. Runs of the first release have such a config.
func (c *Config) Plain() *Config {
	plain := *c
	plain.settleFrame()
	plain.Operator.Mode = cmp.Or(c.Operator.Mode, linop.Full)
	return &plain
}

// checkComplete refuses choices that lack what they need.
func (es entries) checkComplete(c *Config) error {
	o := c.Operator
	switch {
	case o.Kind == OperatorFile && o.File == "":
		return es["operator.kind"].errorf("operator.kind is file, so give operator.file")
	case o.Kind == Convolution && !es.has("operator.kernel"):
		return es["operator.kind"].errorf("a convolution needs operator.kernel: %s", kernel{}.allowed())
	case o.Kind == Fourier && o.Mask == "" && !es.has("operator.rate"):
		return es["operator.kind"].errorf("operator.kind is fourier, so give operator.mask: a file that marks the frequencies that are measured, or operator.rate to draw them")
	case (o.Kind == Mask || o.Kind == Fourier) && o.Rate > 1:
		return es["operator.rate"].errorf("operator.rate is %g, but a mask keeps a share of the samples, at most 1", o.Rate)
	case c.Noise.Range != nil && (c.Signals.Measurements != "" || c.Evaluation.Measurements != ""):
		return es["noise.sigma"].errorf("noise.sigma is a range, but recorded measurements have one level of noise: give that")
	case c.Signals.Kind == SignalFile && c.Signals.File == "":
		return es["signals.kind"].errorf("signals.kind is file, so give signals.file")
	case c.Signals.Kind == Measurements && c.Signals.Measurements == "":
		return es["signals.kind"].errorf("signals.kind is measurements, so give signals.measurements")
	case o.Kernel.Ricker && !(o.Frequency*o.Interval >= 1e-4 && o.Frequency*o.Interval <= 0.5):
		return es["operator.kernel"].errorf("operator.frequency times operator.interval is %.3g, but must be from 0.0001 to 0.5 (hertz and seconds, say)", o.Frequency*o.Interval)
	case random.holds(c) && c.Signals.Measurements != "":
		return es["signals.measurements"].errorf("signals.measurements need the operator that recorded them: give operator.file, operator.kernel, operator.mask or the kind identity")
	}
	return nil
}
