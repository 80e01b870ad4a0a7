package hdf5

import (
	"bytes"
	"math"
	"math/bits"
)

// undefined is the address of what was never written, and an unlimited length.
const undefined = math.MaxUint64

// cursor takes little-endian fields off the front of a structure. After the first
// failure, which stays in err, it is empty and every field is zero.
type cursor struct {
	file *file
	data []byte
	err  error
}

// check records err, if it is the first failure.
func (c *cursor) check(err error) {
	if c.err == nil && err != nil {
		c.err, c.data = err, nil
	}
}

func (c *cursor) bytes(n int) []byte {
	if n < 0 || n > len(c.data) {
		c.check(errMalformed)
		return nil
	}
	b := c.data[:n]
	c.data = c.data[n:]
	return b
}

func (c *cursor) skip(n int) { c.bytes(n) }

// part returns a cursor of its own on the next n bytes.
func (c *cursor) part(n int) *cursor {
	data := c.bytes(n)
	return &cursor{file: c.file, data: data, err: c.err}
}

func (c *cursor) uint(size int) (v uint64) {
	if size > 8 {
		c.check(errMalformed)
	}
	for i, b := range c.bytes(size) {
		v |= uint64(b) << (8 * i)
	}
	return v
}

// int is uint for counts and sizes. One too large for an int stays too large.
func (c *cursor) int(size int) int { return toInt(c.uint(size)) }

func toInt(v uint64) int { return int(min(v, math.MaxInt)) }

func (c *cursor) address() uint64 { return c.optional(c.file.addressSize) }
func (c *cursor) length() uint64  { return c.optional(c.file.lengthSize) }

// optional reads a field in which all ones mean undefined.
func (c *cursor) optional(size int) uint64 {
	v := c.uint(size)
	if bits.OnesCount64(v) == 8*size {
		return undefined
	}
	return v
}

// expect passes a signature and the byte after it.
func (c *cursor) expect(sign string) *cursor {
	if string(c.bytes(len(sign))) != sign {
		c.check(errMalformed)
	}
	c.skip(1)
	return c
}

// verify reads a checksum, which covers whole up to the cursor.
func (c *cursor) verify(whole []byte) {
	if sum := lookup3(whole[:len(whole)-len(c.data)]); c.uint(4) != uint64(sum) {
		c.check(errChecksum)
	}
}

// text returns b up to its first zero.
func text(b []byte) string {
	b, _, _ = bytes.Cut(b, []byte{0})
	return string(b)
}

func padded(n int) int { return (n + 7) &^ 7 }

// width returns the bytes in a field that can count to limit.
func width(limit uint64) int { return max(1, (bits.Len64(limit)+7)/8) }

func log2(v uint64) int { return bits.Len64(v) - 1 }
