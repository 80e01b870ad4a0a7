package noise

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/splista/splista/internal/kernel"
	"github.com/splista/splista/linop"
)

// A plane is an image, or with one row a recording.
type plane struct {
	linop.Shape
	values []float64
	keep   []bool // nil if all were measured
}

// A patch is a small window of a plane.
type patch struct {
	mean         float64
	strong, weak float64 // the mean square in each band
	values       float64 // in the weak band
}

// weakShare is the part of a patch's coefficients that measures the noise.
const weakShare = 0.3

// patches returns windows spread evenly over the plane, and how many of them a
// sample lies in.
func (p plane) patches(most int) (patches []patch, overlap float64) {
	if p.keep != nil {
		most /= 8 // each needs a basis of its own
	}
	size := p.window()
	if size.Len() < 16 {
		return nil, 0
	}
	corners := p.corners(size, most)
	overlap = max(1, float64(len(corners))*float64(size.Len())/float64(p.Len()))
	if p.keep != nil {
		return p.masked(corners, size), overlap
	}
	windows := mat.NewDense(len(corners), size.Len(), nil)
	for k, corner := range corners {
		for i := range size.Rows {
			copy(windows.RawRowView(k)[i*size.Cols:][:size.Cols], p.values[corner+i*p.Cols:])
		}
	}
	return split(kernel.Product(windows, cosines(size, size.Len()).T()), overlap), overlap
}

// window holds about 64 samples, or 32 measured ones if some are missing.
func (p plane) window() linop.Shape {
	const largest = 1024
	area := 64.0
	if p.keep != nil {
		kept := 0
		for _, keep := range p.keep {
			if keep {
				kept++
			}
		}
		area = min(32*float64(p.Len())/float64(max(kept, 1)), largest)
	}
	area = min(area, float64(p.Len())/2)
	rows := max(1, min(p.Rows, int(math.Round(math.Sqrt(area)))))
	cols := min(p.Cols, int(math.Round(area/float64(rows))))
	return linop.Shape{Rows: min(p.Rows, int(math.Round(area/float64(max(cols, 1))))), Cols: cols}
}

// corners returns the first samples of about most windows, or fewer. Odd steps keep
// them out of step with the blocks of a JPEG.
func (p plane) corners(size linop.Shape, most int) []int {
	down, across := p.Rows-size.Rows+1, p.Cols-size.Cols+1
	step := 1
	for ((down+step-1)/step)*((across+step-1)/step) > most {
		step += 2
	}
	var corners []int
	for i := 0; i < down; i += step {
		for j := 0; j < across; j += step {
			corners = append(corners, i*p.Cols+j)
		}
	}
	return corners
}

// cosines returns the first atoms of a window's orthonormal DCT, in order of frequency.
func cosines(size linop.Shape, count int) *mat.Dense {
	order := indices(size.Len())
	frequency := func(k int) float64 {
		return math.Hypot(float64(k/size.Cols)/float64(size.Rows), float64(k%size.Cols)/float64(size.Cols))
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(frequency(a), frequency(b)) })
	down, across := linop.Materialize(linop.NewDCT(size.Rows)), linop.Materialize(linop.NewDCT(size.Cols))
	atoms := mat.NewDense(count, size.Len(), nil)
	atoms.Apply(func(a, k int, _ float64) float64 {
		return down.At(k/size.Cols, order[a]/size.Cols) * across.At(k%size.Cols, order[a]%size.Cols)
	}, atoms)
	return atoms
}

func indices(n int) []int {
	all := make([]int, n)
	for i := range all {
		all[i] = i
	}
	return all
}

// split takes the DCT of each window. The weak band is the highest frequencies,
// but for those that are clearly louder than others, as a tone makes them.
func split(coefficients *mat.Dense, overlap float64) []patch {
	count, n := coefficients.Dims()
	coefficients.Apply(func(_, k int, v float64) float64 {
		if k == 0 {
			return v / math.Sqrt(float64(n))
		}
		return v * v
	}, coefficients)
	power := make([]float64, n)
	for i := range count {
		kernel.Axpby(power, 1, power, 1, coefficients.RawRowView(i))
	}
	weak := int(weakShare * float64(n))
	chance := slices.Sorted(slices.Values(power[1:]))[weak] * (1 + 8*math.Sqrt(overlap/float64(count)))
	order := indices(n)[1:]
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(max(power[b], chance), max(power[a], chance)) })

	patches := make([]patch, count)
	for i := range patches {
		row := coefficients.RawRowView(i)
		mean := func(band []int) float64 {
			sum := 0.0
			for _, k := range band {
				sum += row[k]
			}
			return sum / float64(len(band))
		}
		patches[i] = patch{row[0], mean(order[:n-1-weak]), mean(order[n-1-weak:]), float64(weak)}
	}
	return patches
}

// masked splits the measured samples of each window. The strong band is what the
// lowest frequencies can fit, and the weak band is the rest.
func (p plane) masked(corners []int, size linop.Shape) []patch {
	const least, mostAtoms = 12, 48
	atoms := cosines(size, min(size.Len(), mostAtoms))
	basis := mat.NewDense(mostAtoms, size.Len(), nil)
	var patches []patch
	var at []int
	var rest []float64
	for _, corner := range corners {
		at, rest = at[:0], rest[:0]
		for k := range size.Len() {
			if i := corner + k/size.Cols*p.Cols + k%size.Cols; p.keep[i] {
				at, rest = append(at, k), append(rest, p.values[i])
			}
		}
		if len(at) >= least {
			patches = append(patches, project(rest, at, atoms, basis))
		}
	}
	return patches
}

// project makes the atoms orthonormal on the samples at, in the rows of basis, and
// takes each out of rest.
func project(rest []float64, at []int, atoms, basis *mat.Dense) patch {
	n, used := len(at), 0
	mean, strong := kernel.Sum(rest)/float64(n), 0.0
	for a := range min(atoms.RawMatrix().Rows, n-int(weakShare*float64(n))) {
		q := basis.RawRowView(used)[:n]
		for i, k := range at {
			q[i] = atoms.At(a, k)
		}
		before := kernel.Dot(q, q)
		for b := range used {
			earlier := basis.RawRowView(b)[:n]
			kernel.Axpby(q, 1, q, -kernel.Dot(q, earlier), earlier)
		}
		after := kernel.Dot(q, q)
		if after <= 1e-8*before {
			continue
		}
		kernel.Convert(q, q, 1/math.Sqrt(after))
		c := kernel.Dot(rest, q)
		kernel.Axpby(rest, 1, rest, -c, q)
		if used++; used > 1 {
			strong += c * c
		}
	}
	return patch{mean, strong / float64(max(used-1, 1)), kernel.Dot(rest, rest) / float64(n-used), float64(n - used)}
}
