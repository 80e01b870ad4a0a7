//go:build !amd64 || purego

package kernel

// Without vector forms the portable loops take every element.

func axpbyVector[T Float](_ []T, _ T, _ []T, _ T, _ []T) int { return 0 }
func timesVector[T Float](_, _, _ []T) int                   { return 0 }
func reciprocalVector[T Float](_, _ []T, _ T) int            { return 0 }
func magnitudesVector[T Float](_, _, _ []T, _ T) int         { return 0 }
func softVector[T Float](_, _ []T, _ T) int                  { return 0 }
func convertVector[D, S Float](_ []D, _ []S, _ float64) int  { return 0 }
func dotVector[T Float](_, _ []T) (float64, int)             { return 0, 0 }
func sumVector[T Float](_ []T) (float64, int)                { return 0, 0 }
func correlateVector[T Float](_, _, _ []T) int               { return 0 }

func findVector[T Float](_ *places[T], _ locator, _ []T, _ float64) int        { return 0 }
func valuesVector[T Float](_ *Table[T], _ []T, _ *places[T], _ T) int          { return 0 }
func sumSlopesVector[T Float](_ *Table[T], _ *places[T], _ int) (float64, int) { return 0, 0 }
func scaleBySlopesVector[T Float](_ *Table[T], _ []T, _ *places[T]) int        { return 0 }
func momentsVector[T Float](_ *Moments[T], _ []T, _ *places[T]) int            { return 0 }

func shrinkVector[T Float](_ *Bank[T], _ Block[T], _ int) bool { return false }
func shrinkBackwardVector[T Float](_ *Bank[T], _, _ Block[T], _ int, _ *BankGradient[T]) bool {
	return false
}
