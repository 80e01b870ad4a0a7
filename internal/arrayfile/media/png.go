package media

import (
	"bytes"
	"compress/flate"
	"encoding/binary"
	"hash/adler32"
	"hash/crc32"
	"image/png"
	"io"

	"github.com/splista/splista/internal/parallel"
)

const pngMagic = "\x89PNG\r\n\x1a\n"

func readPNG(file *io.SectionReader) (Signal, error) {
	return decoder{png.DecodeConfig, png.Decode}.read(buffered(file))
}

// writePNG compresses bands of rows on all cores. Each band ends on a byte and
// refers to no other, so together they are one zlib stream.
func writePNG(w io.Writer, s Signal) error {
	colourTypes := [...]byte{1: 0, 2: 4, 3: 2, 4: 6}
	header := binary.BigEndian.AppendUint32(nil, uint32(s.Cols))
	header = binary.BigEndian.AppendUint32(header, uint32(s.Rows))
	header = append(header, byte(8*s.sampleBytes(PNG)), colourTypes[s.samplesInPixel(PNG)], 0, 0, 0)

	height := 1 + bandPixels/s.Cols
	bands := make([]band, (s.Rows+height-1)/height)
	parallel.Ranges(s.Rows, height, func(_, from, to int) { bands[from/height] = compress(s.filtered(from, to), from == 0, to == s.Rows) })

	sum := uint32(1)
	for _, b := range bands {
		sum = b.extend(sum)
	}
	last := &bands[len(bands)-1]
	last.data = binary.BigEndian.AppendUint32(last.data, sum)

	_, err := io.WriteString(w, pngMagic)
	write := func(kind string, data []byte) {
		if err == nil {
			err = writeChunk(w, kind, data)
		}
	}
	write("IHDR", header)
	for _, b := range bands {
		write("IDAT", b.data)
	}
	write("IEND", nil)
	return err
}

// filtered returns rows as PNG compresses them: each byte less the mean of its
// neighbours to the left and above. On photographs that is nearly as good as
// trying all five filters on every row.
func (s Signal) filtered(from, to int) []byte {
	const averageFilter = 3
	step := s.sampleBytes(PNG) * s.samplesInPixel(PNG)
	width := step * s.Cols
	row, above := make([]byte, step+width), make([]byte, step+width) // after a pixel of zeros
	if from > 0 {
		s.pack(above[step:], PNG, (from-1)*s.Cols)
	}
	lines := make([]byte, (to-from)*(1+width))
	for r := from; r < to; r++ {
		s.pack(row[step:], PNG, r*s.Cols)
		lines[(r-from)*(1+width)] = averageFilter
		line := lines[(r-from)*(1+width)+1:][:width]
		here, left, up := row[step:][:width], row[:width], above[step:][:width]
		for i := range line {
			line[i] = here[i] - byte((int(left[i])+int(up[i]))>>1)
		}
		row, above = above, row
	}
	return lines
}

// band is part of a zlib stream, with the length and Adler-32 sum of its content.
type band struct {
	data   []byte
	length int
	sum    uint32
}

func compress(lines []byte, first, last bool) band {
	var b bytes.Buffer // which no write can fail
	if first {
		b.WriteString("\x78\x01")
	}
	// Searching for repeats pays only in flat pictures.
	level := flate.HuffmanOnly
	if 4*bytes.Count(lines, []byte{0}) > 3*len(lines) {
		level = flate.BestSpeed
	}
	z, _ := flate.NewWriter(&b, level)
	_, _ = z.Write(lines)
	if last {
		_ = z.Close()
	} else {
		_ = z.Flush()
	}
	return band{b.Bytes(), len(lines), adler32.Checksum(lines)}
}

// extend returns the Adler-32 sum of what had the given sum, followed by b.
func (b band) extend(sum uint32) uint32 {
	const modulus = 65521
	before := uint64(sum&0xffff) + modulus - 1
	low := (before + uint64(b.sum&0xffff)) % modulus
	high := (uint64(sum>>16) + uint64(b.sum>>16) + before*uint64(b.length)) % modulus
	return uint32(high<<16 | low)
}

func writeChunk(w io.Writer, kind string, data []byte) error {
	chunk := binary.BigEndian.AppendUint32(make([]byte, 0, len(data)+12), uint32(len(data)))
	chunk = append(append(chunk, kind...), data...)
	_, err := w.Write(binary.BigEndian.AppendUint32(chunk, crc32.ChecksumIEEE(chunk[4:])))
	return err
}
