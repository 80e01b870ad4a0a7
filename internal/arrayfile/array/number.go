package array

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// Class is a family of stored numbers, named by NumPy's letter for it.
type Class byte

// The classes of stored numbers.
const (
	Bool  Class = 'b'
	Int   Class = 'i'
	Uint  Class = 'u'
	Float Class = 'f'
)

// Number is the way one real number is stored.
type Number struct {
	Class     Class
	Size      int // bytes: 1 to 8, or 12 or 16 for x86's long double
	BigEndian bool
}

// Float64 is the way every number is written.
var Float64 = Number{Class: Float, Size: 8}

// ErrCutShort reports a file that holds less than its header promises.
var ErrCutShort = errors.New("the file is cut short; copy or save it again")

// chunkValues is how many numbers are converted at a time.
const chunkValues = 4096

// Decode converts len(dst) numbers from src.
func (n Number) Decode(dst []float64, src []byte) {
	for i := range dst {
		dst[i] = n.value(src[i*n.Size : (i+1)*n.Size])
	}
}

// Each reads count numbers from r and hands them to visit in order.
func (n Number) Each(r io.Reader, count int, visit func(v float64)) error {
	raw := make([]byte, min(count, chunkValues)*n.Size)
	for ; count > 0; count -= chunkValues {
		raw = raw[:min(count, chunkValues)*n.Size]
		if _, err := io.ReadFull(r, raw); err != nil {
			return Damaged(err)
		}
		for i := 0; i < len(raw); i += n.Size {
			visit(n.value(raw[i : i+n.Size]))
		}
	}
	return nil
}

// Damaged words an error from reading or decompressing a file's content.
func Damaged(err error) error {
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		return ErrCutShort
	}
	return fmt.Errorf("the file is damaged (%w); copy or save it again", err)
}

func (n Number) value(b []byte) float64 {
	if n.Size > 8 {
		return extended(b)
	}
	bits := n.Bits(b)
	switch {
	case n.Class == Float && n.Size == 8:
		return math.Float64frombits(bits)
	case n.Class == Float && n.Size == 4:
		return float64(math.Float32frombits(uint32(bits)))
	case n.Class == Float:
		return half(uint16(bits))
	case n.Class == Int:
		shift := 64 - 8*n.Size
		return float64(int64(bits<<shift) >> shift)
	case n.Class == Bool:
		return float64(min(bits, 1))
	}
	return float64(bits)
}

// Bits returns the number at the start of b as an unsigned integer.
func (n Number) Bits(b []byte) uint64 {
	var word [8]byte
	switch {
	case n.BigEndian:
		copy(word[8-n.Size:], b)
		return binary.BigEndian.Uint64(word[:])
	case n.Size == 8:
		return binary.LittleEndian.Uint64(b)
	}
	copy(word[:n.Size], b)
	return binary.LittleEndian.Uint64(word[:])
}

// half converts IEEE 754 binary16.
func half(bits uint16) float64 {
	exponent, fraction := int(bits>>10&0x1f), float64(bits&0x3ff)
	var v float64
	switch {
	case exponent == 0:
		v = math.Ldexp(fraction, -24)
	case exponent < 0x1f:
		v = math.Ldexp(1024+fraction, exponent-25)
	case fraction == 0:
		v = math.Inf(1)
	default:
		return math.NaN()
	}
	if bits>>15 == 1 {
		return -v
	}
	return v
}

// extended converts x86's 80-bit format. What is not a finite number in that
// format, or lies far outside float64's range, gives NaN.
func extended(b []byte) float64 {
	mantissa, top := binary.LittleEndian.Uint64(b), binary.LittleEndian.Uint16(b[8:])
	exponent := int(top&0x7fff) - 16383
	if mantissa == 0 && top&0x7fff == 0 {
		return 0
	}
	if mantissa>>63 == 0 || exponent < -1100 || exponent > 1023 {
		return math.NaN()
	}
	v := math.Ldexp(float64(mantissa), exponent-63)
	if top>>15 == 1 {
		return -v
	}
	return v
}

// WriteFloats writes values as Float64.
func WriteFloats(w io.Writer, values []float64) error {
	raw := make([]byte, 0, 8*min(len(values), chunkValues))
	for ; len(values) > 0; values = values[len(raw)/8:] {
		raw = raw[:0]
		for _, v := range values[:min(len(values), chunkValues)] {
			raw = binary.LittleEndian.AppendUint64(raw, math.Float64bits(v))
		}
		if _, err := w.Write(raw); err != nil {
			return err
		}
	}
	return nil
}

// Filler stores the numbers of a file, one after another, in row-major order.
type Filler struct {
	Data       []float64
	step, next int
	// The first axis is full when next passes the end. Then the second moves on,
	// and when that is full, the third.
	column, depth int
}

// NewFiller returns a Filler for an array whose shape has passed Check, and whose
// numbers come with the last axis running fastest or, if byColumn, the first.
func NewFiller(shape Shape, byColumn bool) *Filler {
	f := &Filler{Data: make([]float64, shape.Len()), step: 1, depth: 1}
	if shape = shape.Squeezed(); byColumn && len(shape) > 1 {
		f.step, f.depth = shape[1:].Len(), shape[2:].Len()
	}
	return f
}

// Put stores the next number.
func (f *Filler) Put(v float64) {
	f.Data[f.next] = v
	if f.next += f.step; f.next >= len(f.Data) {
		if f.column += f.depth; f.column >= f.step {
			f.column -= f.step - 1
		}
		f.next = f.column
	}
}
