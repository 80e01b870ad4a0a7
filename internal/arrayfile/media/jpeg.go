package media

import (
	"encoding/binary"
	"image/jpeg"
	"io"
)

func readJPEG(file *io.SectionReader) (Signal, error) {
	s, err := decoder{jpeg.DecodeConfig, jpeg.Decode}.read(buffered(file))
	if err == nil {
		s.orient(exifOrientation(file))
	}
	return s, err
}

// exifOrientation looks for EXIF data, which is laid out as a TIFF, among the
// segments before the picture. Where it is absent or damaged the result is 0.
func exifOrientation(file *io.SectionReader) uint32 {
	const app1, startOfScan, exif = 0xe1, 0xda, "Exif\x00\x00"
	var start [4 + len(exif)]byte
	for at := int64(2); ; {
		if _, err := file.ReadAt(start[:], at); err != nil || start[0] != 0xff || start[1] == startOfScan {
			return 0
		}
		length := 2 + int64(binary.BigEndian.Uint16(start[2:]))
		switch {
		case start[1] == 0xff: // padding
			length = 1
		case start[1] == app1 && string(start[4:]) == exif:
			for page, err := range pages(io.NewSectionReader(file, at+int64(len(start)), length)) {
				if err == nil {
					return page.tags[tagOrientation]
				}
			}
		}
		at += length
	}
}

// orient turns a picture the way that viewers show it. Orientations 2 to 4
// mirror it, and 5 to 8 exchange rows and columns too.
func (s *Signal) orient(orientation uint32) {
	if orientation < 2 || orientation > 8 {
		return
	}
	// Shown pixel (r, c) is stored at first + r*down + c*across.
	first, down, across := 0, s.Cols, 1
	if mirrorsColumns := [9]bool{2: true, 3: true, 7: true, 8: true}; mirrorsColumns[orientation] {
		first, across = s.Cols-1, -1
	}
	if mirrorsRows := [9]bool{3: true, 4: true, 6: true, 7: true}; mirrorsRows[orientation] {
		first, down = first+(s.Rows-1)*s.Cols, -s.Cols
	}
	if orientation >= 5 {
		s.Rows, s.Cols, down, across = s.Cols, s.Rows, across, down
	}
	for k, channel := range s.Channels {
		s.Channels[k] = gather(channel, s.Cols, first, down, across)
	}
	if s.Alpha != nil {
		s.Alpha = gather(s.Alpha, s.Cols, first, down, across)
	}
}

func gather[T float64 | uint16](src []T, cols, first, down, across int) []T {
	dst := make([]T, len(src))
	for r := range len(src) / cols {
		for c := range cols {
			dst[r*cols+c] = src[first+r*down+c*across]
		}
	}
	return dst
}
