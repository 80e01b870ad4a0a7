package memo

import "sync"

// Pool is a typed sync.Pool. It gives an operator that goroutines share a
// workspace for each call without allocating one each time.
type Pool[W any] struct{ pool sync.Pool }

// NewPool returns a pool that calls create when it has no workspace to spare.
func NewPool[W any](create func() *W) *Pool[W] {
	return &Pool[W]{pool: sync.Pool{New: func() any { return create() }}}
}

// Get takes a workspace, which holds whatever its last user left.
func (p *Pool[W]) Get() *W { return p.pool.Get().(*W) }

// Put returns a workspace to the pool.
func (p *Pool[W]) Put(w *W) { p.pool.Put(w) }
