//go:build unix

package main

import (
	"bytes"
	"fmt"
	"math"
)

// axis maps values to pixels on a logarithmic scale.
type axis struct{ low, high, from, to float64 }

func (a *axis) include(value float64) { a.low, a.high = min(a.low, value/1.3), max(a.high, value*1.3) }

func (a axis) at(value float64) float64 {
	return a.from + (a.to-a.from)*math.Log(value/a.low)/math.Log(a.high/a.low)
}

func (a axis) ticks() (values []float64) {
	for power := -3; power <= 3; power++ {
		for _, digit := range []float64{1, 2, 5} {
			if value := digit * math.Pow10(power); value >= a.low && value <= a.high {
				values = append(values, value)
			}
		}
	}
	return values
}

// plot draws each solver's mean excess against the CPU time that it really took.
func plot(solvers []solver, curves [][]score) []byte {
	const leastExcess = 0.001
	x, y := axis{math.Inf(1), 0, 70, 550}, axis{math.Inf(1), 0, 300, 20}
	for _, curve := range curves {
		for _, s := range curve {
			if !math.IsNaN(s.excess) {
				x.include(s.seconds)
				y.include(max(s.excess, leastExcess))
			}
		}
	}
	var svg bytes.Buffer
	svg.WriteString(`<svg xmlns="http://www.w3.org/2000/svg" width="620" height="350" font-family="sans-serif" font-size="12" text-anchor="middle">
<rect width="620" height="350" fill="white"/>
<text x="310" y="340">CPU seconds</text><text transform="translate(16 160) rotate(-90)">Mean length above optimal</text>
`)
	for _, tick := range x.ticks() {
		fmt.Fprintf(&svg, `<path d="M%.1f %gV%g" stroke="#ddd"/><text x="%.1[1]f" y="318">%[4]g</text>`+"\n", x.at(tick), y.from, y.to, tick)
	}
	for _, tick := range y.ticks() {
		fmt.Fprintf(&svg, `<path d="M%g %.1fH%g" stroke="#ddd"/><text x="48" y="%.1[2]f" dy="4">%[4]g%%</text>`+"\n", x.from, y.at(tick), x.to, tick)
	}
	for i, curve := range curves {
		colour, points := []string{"#0072b2", "#d55e00", "#009e73", "#cc79a7"}[i], ""
		var px, py float64
		for _, s := range curve {
			if !math.IsNaN(s.excess) {
				px, py = x.at(s.seconds), y.at(max(s.excess, leastExcess))
				points += fmt.Sprintf("%.1f,%.1f ", px, py)
				fmt.Fprintf(&svg, `<circle cx="%.1f" cy="%.1f" r="3.5" fill="%s"/>`+"\n", px, py, colour)
			}
		}
		if points != "" {
			fmt.Fprintf(&svg, `<polyline points="%s" fill="none" stroke="%s" stroke-width="2"/>`+"\n", points, colour)
			fmt.Fprintf(&svg, `<text x="%.1f" y="%.1f" fill="%s" text-anchor="start">%s</text>`+"\n", px+8, py+4, colour, solvers[i].name)
		}
	}
	svg.WriteString("</svg>\n")
	return svg.Bytes()
}
