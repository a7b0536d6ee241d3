package main

import (
	"fmt"
	"html"
	"strings"
)

type bar struct {
	name   string
	mean   float64
	byFile []float64
}

// drawChart returns an SVG of bars, which are sorted from the longest.
func drawChart(bars []bar) []byte {
	const width, left, longest, top, row = 680, 170, 440, 48, 28
	height := top + row*len(bars) + 12
	svg := fmt.Appendf(nil, `<svg xmlns="http://www.w3.org/2000/svg" width="%d" height="%d" font-family="sans-serif" font-size="14">
<rect width="100%%" height="100%%" fill="#fff"/>
<text x="16" y="28" font-weight="bold">Speed as a multiple of libxml2's (geometric mean; longer is faster)</text>
`, width, height)
	for i, b := range bars {
		y := top + row*i
		length := longest * b.mean / bars[0].mean
		colour := "#9aa3ab"
		if strings.HasPrefix(b.name, ours) {
			colour = "#b0367a"
		}
		svg = fmt.Appendf(svg, `<text x="%d" y="%d" text-anchor="end">%s</text><rect x="%d" y="%d" width="%.0f" height="20" fill="%s"/><text x="%.0f" y="%d">%.2f</text>
`, left-10, y+15, html.EscapeString(b.name), left, y, length, colour, left+length+6, y+15, b.mean)
	}
	return append(svg, "</svg>\n"...)
}
