package shrink

// soft is the ℓ1 penalty and soft thresholding:
//
//	P(x) = λx      s(y) = y − λ
type soft struct{ lambda float64 }

func newSoft(lambda float64, _ Shape) (half, error) { return soft{lambda}, nil }

func (p soft) threshold() float64           { return p.lambda }
func (p soft) shrink(y float64) float64     { return y - p.lambda }
func (p soft) slope(float64) float64        { return 1 }
func (p soft) value(x float64) float64      { return p.lambda * x }
func (p soft) derivative(float64) float64   { return p.lambda }
func (p soft) prox(y, step float64) float64 { return max(y-step*p.lambda, 0) }
