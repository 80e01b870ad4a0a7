package chart

import (
	"image/color"
	"math"
)

// The colours are Okabe and Ito's, which stay distinct under the common kinds
// of colour blindness, and three dark ones from Paul Tol's muted scheme.
var (
	Blue      = rgb(0x0072b2)
	Vermilion = rgb(0xd55e00)
	Green     = rgb(0x009e73)
	Pink      = rgb(0xcc79a7)
	Orange    = rgb(0xe69f00)
	Sky       = rgb(0x56b4e9)
	Black     = rgb(0x1a1a1a)
	Grey      = rgb(0x8c8c8c)
	Wine      = rgb(0x882255)
	Olive     = rgb(0x999933)
	Indigo    = rgb(0x332288)
)

var palette = []color.RGBA{Blue, Vermilion, Green, Pink, Orange, Sky, Black, Wine, Olive, Indigo}

// Palette returns the colour that series i of a figure gets if it names none.
func Palette(i int) color.RGBA { return palette[i%len(palette)] }

// Shade returns a blue that darkens as t goes from 0 to 1, for ordered series.
func Shade(t float64) color.RGBA {
	light, dark := rgb(0xa3cfec), rgb(0x062f5f)
	mix := func(a, b uint8) uint8 { return uint8(math.Round((1-t)*float64(a) + t*float64(b))) }
	return color.RGBA{R: mix(light.R, dark.R), G: mix(light.G, dark.G), B: mix(light.B, dark.B), A: 0xff}
}

func rgb(hex uint32) color.RGBA {
	return color.RGBA{R: uint8(hex >> 16), G: uint8(hex >> 8), B: uint8(hex), A: 0xff}
}
