package shrink

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/splista/splista/internal/fault"
)

// place is where a shrinkage stands in its network. Zeros mean that it does not say.
type place struct{ layer, filter int }

// choose returns the index of the shrinkage that the options pick, and a label
// that names the choice. Where the user made none, it says so.
func (o Options) choose(source string, places []place) (index int, label string, err error) {
	last := places[len(places)-1]
	want := place{cmp.Or(o.Layer, last.layer), cmp.Or(o.Filter, min(last.filter, 1))}
	index, label = slices.Index(places, want), source
	switch {
	case o.Filter != 0 && last.filter == 0:
		return 0, "", fault.Inputf("%s has no filters; leave out --filter", source)
	case o.Filter > last.filter:
		return 0, "", fault.Inputf("--filter is %d, but %s has filters 1 to %d", o.Filter, source, last.filter)
	case index < 0:
		return 0, "", fault.Inputf("%s has no layer %d; leave out --layer to take the last table", source, want.layer)
	}
	if layers := len(places) / max(last.filter, 1); layers > 1 {
		if label += fmt.Sprint(", layer ", want.layer); o.Layer == 0 {
			o.Note(fmt.Sprintf("%s: taking the last of %d layers; choose another with --layer", source, layers))
		}
	}
	if last.filter > 1 {
		if label += fmt.Sprint(", filter ", want.filter); o.Filter == 0 {
			o.Note(fmt.Sprintf("%s: taking the first of %d filters; choose another with --filter", source, last.filter))
		}
	}
	return index, label, nil
}
