package kernel

// Select sets dst to x where keep is true and to zero elsewhere, even where x is
// not finite. dst may be x.
func Select[T Float](dst, x []T, keep []bool) {
	mustMatch(len(dst), len(keep))
	mustMatch(len(x), len(keep))
	// A random mask would have every branch mispredicted, so index instead.
	var choice [2]T
	for i, kept := range keep {
		k := 0
		if kept {
			k = 1
		}
		choice[1] = x[i]
		dst[i] = choice[k]
	}
}
