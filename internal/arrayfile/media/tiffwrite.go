package media

import (
	"io"
)

// writeTIFF writes each signal as a page: a directory, then one strip that is
// not compressed.
func writeTIFF(w io.Writer, signals []Signal) error {
	const header = "II*\x00\x08\x00\x00\x00"
	if _, err := io.WriteString(w, header); err != nil {
		return err
	}
	at := uint32(len(header))
	for i, s := range signals {
		var start []byte
		start, at = s.directory(at, i == len(signals)-1)
		if _, err := w.Write(start); err != nil {
			return err
		}
		if err := s.writeStrip(w); err != nil {
			return err
		}
	}
	return nil
}

// directory returns what precedes the pixels of a page at the given place, and
// the place of the next page.
func (s Signal) directory(at uint32, last bool) (start []byte, next uint32) {
	const size, depths = 160, 152 // of start; and the place in it of each sample's bits
	const black, rgb, plainAlpha = 1, 2, 2
	samples, bits := uint32(s.samplesInPixel(TIFF)), uint32(8*s.sampleBytes(TIFF))
	strip := uint32(s.Rows*s.Cols) * samples * (bits / 8)
	next = at + size + strip + strip%2

	start = make([]byte, 2, size)
	add := func(tag, kind uint16, count, value uint32) {
		start = le.AppendUint32(le.AppendUint32(le.AppendUint16(le.AppendUint16(start, tag), kind), count), value)
		start[0]++
	}
	depth, photometric := bits, uint32(black)
	if samples > 1 {
		depth, photometric = at+depths, rgb
	}
	add(tagWidth, typeLong, 1, uint32(s.Cols))
	add(tagHeight, typeLong, 1, uint32(s.Rows))
	add(tagBits, typeShort, samples, depth)
	add(tagCompression, typeShort, 1, 1)
	add(tagPhotometric, typeShort, 1, photometric)
	add(tagStripOffsets, typeLong, 1, at+size)
	add(tagSamples, typeShort, 1, samples)
	add(tagRowsInStrip, typeLong, 1, uint32(s.Rows))
	add(tagStripBytes, typeLong, 1, strip)
	if s.Alpha != nil {
		add(tagExtraSamples, typeShort, 1, plainAlpha)
	}
	if !last {
		start = le.AppendUint32(start, next)
	}
	start = start[:size]
	for k := range samples {
		le.PutUint16(start[depths+2*k:], uint16(bits))
	}
	return start, next
}

func (s Signal) writeStrip(w io.Writer) error {
	row := make([]byte, s.Cols*s.samplesInPixel(TIFF)*s.sampleBytes(TIFF))
	for r := range s.Rows {
		s.pack(row, TIFF, r*s.Cols)
		if _, err := w.Write(row); err != nil {
			return err
		}
	}
	_, err := w.Write(make([]byte, len(row)*s.Rows%2)) // a directory starts on a word
	return err
}
