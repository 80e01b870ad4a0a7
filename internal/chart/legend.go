package chart

import (
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	legendRow    = 14
	legendSample = 20 // length of the sample of a line
	legendSpace  = 4  // between a sample and its name
	legendGap    = 16 // between entries
)

// legend lists the named series in centred rows. It lies outside the axes, so
// it never covers data.
type legend [][]legendEntry

type legendEntry struct {
	Series
	width vg.Length
}

func newLegend(series []Series) legend {
	style := textStyle(textSize - 0.5)
	var rows legend
	var used vg.Length
	for _, s := range series {
		if s.Name == "" {
			continue
		}
		s.Name = fitText(style, s.Name, innerWidth-legendSample-legendSpace)
		width := s.sampleWidth() + legendSpace + style.Width(s.Name)
		if len(rows) == 0 || used+width > innerWidth {
			rows, used = append(rows, nil), 0
		}
		rows[len(rows)-1] = append(rows[len(rows)-1], legendEntry{s, width})
		used += width + legendGap
	}
	return rows
}

func (s Series) sampleWidth() vg.Length {
	if s.joined() {
		return legendSample
	}
	return 3 * markerRadius
}

func (l legend) height() vg.Length { return legendRow * vg.Length(len(l)) }

func (l legend) draw(c draw.Canvas, top vg.Length) {
	for i, row := range l {
		at := vg.Point{X: c.Center().X + legendGap/2, Y: top - legendRow*(vg.Length(i)+0.5)}
		for _, e := range row {
			at.X -= (e.width + legendGap) / 2
		}
		for _, e := range row {
			e.draw(c, at)
			at.X += e.width + legendGap
		}
	}
}

func (e legendEntry) draw(c draw.Canvas, at vg.Point) {
	if e.joined() {
		c.StrokeLine2(e.lineStyle(), at.X, at.Y, at.X+legendSample, at.Y)
	}
	if e.marked() {
		drawMarkers(c, e.Marker, e.Color, markerRadius, []vg.Point{{X: at.X + e.sampleWidth()/2, Y: at.Y}})
	}
	style := textStyle(textSize - 0.5)
	style.YAlign = text.YCenter
	c.FillText(style, vg.Point{X: at.X + e.sampleWidth() + legendSpace, Y: at.Y + 1}, e.Name)
}
