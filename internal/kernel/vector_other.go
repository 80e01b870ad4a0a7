//go:build !amd64 || purego

package kernel

// Without vector forms the portable loops take every element.

func axpbyVector[T Float](_ []T, _ T, _ []T, _ T, _ []T) int { return 0 }
func timesVector[T Float](_, _, _ []T) int                   { return 0 }
func softVector[T Float](_, _ []T, _ T) int                  { return 0 }
func convertVector[D, S Float](_ []D, _ []S, _ float64) int  { return 0 }
func dotVector[T Float](_, _ []T) (float64, int)             { return 0, 0 }
func sumVector[T Float](_ []T) (float64, int)                { return 0, 0 }
func correlateVector[T Float](_, _, _ []T) int               { return 0 }

func evalVector[T Float](_ *Table[T], _, _ []T, _ T) int                    { return 0 }
func evalSlopeVector[T Float](_ *Table[T], _, _ []T, _ T) (float64, int)    { return 0, 0 }
func backwardVector[T Float](_ *Table[T], _, _ []T, _ T, _ *Moments[T]) int { return 0 }
