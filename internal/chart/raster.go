package chart

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

// pieceLength is the number of parts after which a path is cut.
const pieceLength = 16

// raster is an image that is handed long paths in pieces. The rasterizer's time
// grows as the square of the number of times that one path crosses a row of
// pixels, which comes to many seconds for a long noisy series.
type raster struct {
	*vgimg.Canvas
	dashed bool
}

func (r *raster) SetLineDash(pattern []vg.Length, offset vg.Length) {
	r.dashed = len(pattern) > 0
	r.Canvas.SetLineDash(pattern, offset)
}

// Stroke leaves dashed lines whole, since a cut would restart the pattern.
func (r *raster) Stroke(path vg.Path) { inPieces(path, !r.dashed, r.Canvas.Stroke) }

func (r *raster) Fill(path vg.Path) { inPieces(path, false, r.Canvas.Fill) }

// inPieces cuts path between its shapes or, if cutLines, also within a line.
// The pieces of a line overlap by a segment, so that no joint is lost.
func inPieces(path vg.Path, cutLines bool, paint func(vg.Path)) {
	cutLines = cutLines && len(path) > 0 && path[len(path)-1].Type == vg.LineComp
	var piece vg.Path
	for _, part := range path {
		if n := len(piece); n >= pieceLength && part.Type == vg.MoveComp {
			paint(piece)
			piece = piece[:0]
		} else if n >= pieceLength && cutLines {
			paint(piece)
			piece = append(piece[:0], vg.PathComp{Type: vg.MoveComp, Pos: piece[n-2].Pos}, piece[n-1])
		}
		piece = append(piece, part)
	}
	paint(piece)
}
