package text

import (
	"bufio"
	"bytes"
	"io"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// decode returns the file's text from its start, as UTF-8 with no byte-order
// mark. Other 8-bit encodings pass unchanged: numbers are the same in all.
func decode(r io.ReaderAt, size int64) *bufio.Reader {
	const bom = "\xef\xbb\xbf"
	text := bufio.NewReaderSize(io.NewSectionReader(r, 0, size), 1<<16)
	start, _ := text.Peek(64) // an error comes again with the first read
	if wide := wideEncoding(start); wide != nil {
		text = bufio.NewReaderSize(wide.NewDecoder().Reader(text), 1<<16)
	}
	for start, _ = text.Peek(len(bom)); string(start) == bom; start, _ = text.Peek(len(bom)) {
		_, _ = text.Discard(len(bom))
	}
	return text
}

// wideEncoding recognizes UTF-16 and UTF-32 by their marks, and UTF-16 also by
// the zero byte in each ASCII character.
func wideEncoding(start []byte) encoding.Encoding {
	var zeros [2]int
	for i, b := range start {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case bytes.HasPrefix(start, []byte("\xff\xfe\x00\x00")):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(start, []byte("\x00\x00\xfe\xff")):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case bytes.HasPrefix(start, []byte("\xff\xfe")), zeros[0] == 0 && zeros[1] > len(start)/4:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(start, []byte("\xfe\xff")), zeros[1] == 0 && zeros[0] > len(start)/4:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
