// Package fft is the two-dimensional DFT of real images of any size. It exists
// because an MRI step is two such transforms, and gonum's are several times
// slower at powers of two and quadratic at prime lengths.
//
// Images and spectra are row-major. Spectra are as numpy.fft.fft2 gives them:
// unnormalized, with DC first.
package fft

import "math/cmplx"

// Plan transforms images of one size. It is not safe for concurrent use.
type Plan struct {
	rows, cols   int
	down, across *line
	// strips holds the columns 0…cols/2 of a spectrum, which fix the rest:
	// entry (r, c) is strips[c/width][r][c%width].
	strips [][]lanes
	packed []lanes   // 2·width rows of the image, as real and imaginary parts
	blank  []float64 // stands in for rows past the last
}

// NewPlan returns a plan for rows×cols images.
func NewPlan(rows, cols int) *Plan {
	p := &Plan{
		rows: rows, cols: cols, down: newLine(rows), across: newLine(cols),
		packed: make([]lanes, cols), blank: make([]float64, cols),
	}
	for range cols/2/width + 1 {
		p.strips = append(p.strips, make([]lanes, (rows+2*width-1)/(2*width)*2*width))
	}
	return p
}

// Mirror returns the index of the frequency opposite to index i. There the
// spectrum of a real image holds the complex conjugate.
func Mirror(i, rows, cols int) int {
	return (rows-i/cols)%rows*cols + (cols-i%cols)%cols
}

// Forward returns the spectrum of an image.
func (p *Plan) Forward(image []float64) []complex128 {
	p.rowsForward(image)
	spectrum := make([]complex128, len(image))
	p.transformColumns()
	p.eachStored(func(i, strip, row, lane int) {
		v := scale(p.strips[strip][row][lane], 0.5)
		spectrum[Mirror(i, p.rows, p.cols)], spectrum[i] = cmplx.Conj(v), v
	})
	return spectrum
}

// Inverse returns the image of a conjugate-symmetric spectrum.
func (p *Plan) Inverse(spectrum []complex128) []float64 {
	p.eachStored(func(i, strip, row, lane int) {
		p.strips[strip][row][lane] = scale(cmplx.Conj(spectrum[i]), 1/float64(len(spectrum)))
	})
	p.transformColumns()
	image := make([]float64, len(spectrum))
	p.rowsBackward(image)
	return image
}

// Filter multiplies spectra by fixed real gains. It shares its plan's workspace.
type Filter struct {
	plan  *Plan
	gains [][][width]float64 // laid out as the strips
}

// NewFilter returns the filter with the given gain at each frequency. Opposite
// frequencies must have the same gain.
func (p *Plan) NewFilter(gain []float64) *Filter {
	f := &Filter{plan: p}
	for range p.strips {
		f.gains = append(f.gains, make([][width]float64, p.rows))
	}
	p.eachStored(func(i, strip, row, lane int) { f.gains[strip][row][lane] = gain[i] / float64(2*len(gain)) })
	return f
}

// Apply filters an image in place, without allocating.
func (f *Filter) Apply(image []float64) {
	p := f.plan
	p.rowsForward(image)
	for s, strip := range p.strips {
		strip = strip[:p.rows]
		p.down.transform(strip)
		for r := range strip {
			values, gains := &strip[r], &f.gains[s][r]
			for i := range width {
				values[i] = scale(cmplx.Conj(values[i]), gains[i])
			}
		}
		p.down.transform(strip) // of the conjugate, which makes it the inverse
	}
	p.rowsBackward(image)
}

func (p *Plan) transformColumns() {
	for _, strip := range p.strips {
		p.down.transform(strip[:p.rows])
	}
}

// eachStored visits the frequencies that the strips hold.
func (p *Plan) eachStored(visit func(i, strip, row, lane int)) {
	for r := range p.rows {
		for c := range p.cols/2 + 1 {
			visit(r*p.cols+c, c/width, r, c%width)
		}
	}
}

func (p *Plan) row(image []float64, r int) []float64 {
	if r >= p.rows {
		clear(p.blank)
		return p.blank
	}
	return image[r*p.cols:][:p.cols]
}

// rowsForward fills the strips with twice the DFT of each row. One complex
// transform serves two real rows, which symmetry then separates.
func (p *Plan) rowsForward(image []float64) {
	packed := p.packed
	for top := 0; top < p.rows; top += 2 * width {
		for i := range width {
			re, im := p.row(image, top+2*i)[:len(packed)], p.row(image, top+2*i+1)[:len(packed)]
			for c := range packed {
				packed[c][i] = complex(re[c], im[c])
			}
		}
		p.across.transform(packed)
		for c := range p.cols/2 + 1 {
			here, opposite, stored := p.column(c, top)
			for i := range width {
				a, b := here[i], cmplx.Conj(opposite[i])
				stored[2*i][c&(width-1)], stored[2*i+1][c&(width-1)] = a+b, timesI(b-a)
			}
		}
	}
}

// rowsBackward undoes rowsForward, but for scale, given conjugated strips.
func (p *Plan) rowsBackward(image []float64) {
	packed := p.packed
	for top := 0; top < p.rows; top += 2 * width {
		for c := range p.cols/2 + 1 {
			here, opposite, stored := p.column(c, top)
			for i := range width {
				a, b := stored[2*i][c&(width-1)], stored[2*i+1][c&(width-1)]
				here[i], opposite[i] = a+timesI(b), cmplx.Conj(a)+timesI(cmplx.Conj(b))
			}
		}
		p.across.transform(packed)
		for i := range width {
			re, im := p.row(image, top+2*i)[:len(packed)], p.row(image, top+2*i+1)[:len(packed)]
			for c := range packed {
				re[c], im[c] = real(packed[c][i]), imag(packed[c][i])
			}
		}
	}
}

// column returns the packed frequencies c and −c, and the part of c's strip
// that starts at row top.
func (p *Plan) column(c, top int) (here, opposite *lanes, stored *[2 * width]lanes) {
	mirror := p.cols - c
	if c == 0 {
		mirror = 0
	}
	return &p.packed[c], &p.packed[mirror], (*[2 * width]lanes)(p.strips[c/width][top:])
}
