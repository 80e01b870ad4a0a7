package cli

import (
	"reflect"

	"github.com/splista/splista/internal/restore"
	"github.com/splista/splista/unroll"
)

// modelCache keeps what one apply has prepared for the next, in a process that
// serves many. The client does not change a model's file once it has named it.
type modelCache struct {
	path     string
	model    *unroll.Model
	flags    applyCmd
	restorer *restore.Restorer
}

// open returns the model at path, and a Restorer for these flags.
func (m *modelCache) open(path string, flags applyCmd) (*unroll.Model, *restore.Restorer, error) {
	if m.model == nil || path != m.path {
		model, err := unroll.Load(path)
		if err != nil {
			return nil, nil, err
		}
		*m = modelCache{path: path, model: model}
	}
	// The files of a folder share a Restorer in the same way.
	flags.Y, flags.Out, flags.Sigma = "", "", nil
	if m.restorer == nil || !reflect.DeepEqual(flags, m.flags) {
		m.flags, m.restorer = flags, restore.New(m.model)
	}
	return m.model, m.restorer, nil
}
