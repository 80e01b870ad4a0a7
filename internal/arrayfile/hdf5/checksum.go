package hdf5

import (
	"encoding/binary"
	"math/bits"
)

// lookup3 is Bob Jenkins's hash of that name, which guards the newer structures.
func lookup3(data []byte) uint32 {
	start := 0xdeadbeef + uint32(len(data))
	s := [3]uint32{start, start, start}
	if len(data) == 0 {
		return start
	}
	for {
		var block [12]byte
		data = data[copy(block[:], data):]
		for i := range s {
			s[i] += binary.LittleEndian.Uint32(block[4*i:])
		}
		if len(data) == 0 {
			break
		}
		for i, turn := range [...]int{4, 6, 8, 16, 19, 4} {
			a, b, c := &s[i%3], &s[(i+1)%3], &s[(i+2)%3]
			*a = (*a - *c) ^ bits.RotateLeft32(*c, turn)
			*c += *b
		}
	}
	for i, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
		b, c := s[(i+1)%3], &s[(i+2)%3]
		*c = (*c ^ b) - bits.RotateLeft32(b, turn)
	}
	return s[2]
}

// fletcher32 guards chunks. Its sums are in ones' complement, over big-endian
// words, so they are zero only for data that is all zero.
func fletcher32(data []byte) uint32 {
	var low, high uint32
	for i := 0; i < len(data); i += 2 {
		low += uint32(data[i]) << 8
		if i+1 < len(data) {
			low += uint32(data[i+1])
		}
		low = low&0xffff + low>>16
		high += low
		high = high&0xffff + high>>16
	}
	return high<<16 | low
}
