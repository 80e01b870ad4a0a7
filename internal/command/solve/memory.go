package solve

import (
	"fmt"

	"github.com/splista/splista/internal/ability"
	"github.com/splista/splista/internal/memory"
	"github.com/splista/splista/solve"
)

// checkMemory refuses a problem whose rough need exceeds what the process may use.
func checkMemory(p solve.Problem) error {
	// H is also held packed and factored, the signals beside their results and
	// residuals, and the solver keeps some vectors for the signal in hand.
	const copies, vectors = 3, 10
	m, n := p.Operator.Dims()
	signals, _ := p.Y.Dims()
	ofOperator := copies * float64(ability.Of(p.Operator).Bytes)
	ofSignals := 8 * float64(copies*signals+vectors) * float64(m+n)
	err := memory.Check(ofOperator + ofSignals)
	switch {
	case err == nil:
		return nil
	case ofOperator > ofSignals:
		return fmt.Errorf("this %d×%d problem %w: give a smaller or a sparse H", m, n, err)
	}
	return fmt.Errorf("this %d×%d problem %w: give fewer or shorter signals at a time", m, n, err)
}
