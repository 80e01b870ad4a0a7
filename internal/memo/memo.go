// Package memo keeps costly results, such as a norm or a factorization, with
// the immutable operator they describe, so that both are freed together.
package memo

import (
	"reflect"
	"sync"
)

// Cache lets Get keep results for a pointer to a struct that embeds it. It
// adds no exported method to the struct.
type Cache struct{ entries sync.Map }

func (c *Cache) memoCache() *Cache { return c }

type holder interface{ memoCache() *Cache }

// key includes the owner because a user's type that wraps a built-in operator
// inherits its Cache, yet may be a different linear map.
type key struct {
	owner holder
	name  string
}

func holderOf[Owner any](owner Owner) (holder, bool) {
	h, ok := any(owner).(holder)
	return h, ok && reflect.TypeOf(h).Kind() == reflect.Pointer
}

// Get returns compute(), which runs only once for each owner and name if owner
// is a pointer to a struct that embeds a Cache. It is safe for concurrent use.
func Get[Owner, V any](owner Owner, name string, compute func() V) V {
	h, ok := holderOf(owner)
	if !ok {
		return compute()
	}
	entry, _ := h.memoCache().entries.LoadOrStore(key{h, name}, sync.OnceValue(compute))
	return entry.(func() V)()
}
