package config

import (
	"maps"
	"slices"
	"strconv"
)

// Sweep is a config for every combination of the values of some keys.
type Sweep struct {
	Keys   []string
	Points []Point // the last key varies fastest
	// YAML gives the same sweep again, from any folder.
	YAML string
}

// Point is one experiment of a sweep.
type Point struct {
	Values []string // of the sweep's keys
	Config *Config
}

// IsSweep reports whether the document varies any key.
func (d *Document) IsSweep() bool { return len(d.axes) > 0 }

// Sweep returns the config of every point, all checked.
func (d *Document) Sweep() (*Sweep, error) {
	s := &Sweep{}
	total := 1
	for _, a := range d.axes {
		s.Keys = append(s.Keys, a.name)
		if total *= len(a.values); total > maxSweepPoints {
			return nil, a.values[0].errorf("the sweep has more than %d points: give it fewer values", maxSweepPoints)
		}
	}
	used := entries{}
	for i := range total {
		chosen, values := d.point(i)
		es := d.with(chosen)
		c, err := es.resolve()
		if err != nil {
			return nil, err
		}
		s.Points = append(s.Points, Point{values, c})
		maps.Copy(used, es)
	}
	s.YAML = d.sweepYAML(used)
	return s, nil
}

// point returns the entries of point i, and their values as labels.
func (d *Document) point(i int) (entries, []string) {
	chosen, labels := entries{}, make([]string, len(d.axes))
	for j, a := range slices.Backward(d.axes) {
		e := a.values[i%len(a.values)]
		i /= len(a.values)
		chosen[a.name] = e
		labels[j], _ = e.canonical(a.name) // checked when it was added
		if _, err := strconv.Unquote(labels[j]); err == nil {
			labels[j] = word(e.node) // a path is clearer as it was written
		}
	}
	return chosen, labels
}

func (d *Document) sweepYAML(used entries) string {
	var out writer
	for _, k := range defaults().schema() {
		if e := used[k.name]; e.rank == written || e.rank == overridden {
			text, _ := e.canonical(k.name)
			out.put(k.name, text)
		}
	}
	for _, a := range d.axes {
		out.put(sweepSection+"."+a.name, listText(a.values, func(e entry) string {
			text, _ := e.canonical(a.name)
			return text
		}))
	}
	return out.String()
}
