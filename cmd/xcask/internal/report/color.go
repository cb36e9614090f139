package report

import (
	"fmt"
	"math"
)

// A color is red, green and blue, each from 0 to 255.
type color [3]float64

var (
	white  = color{255, 255, 255}
	unread = color{203, 213, 225}
	ramp   = [...]color{{254, 236, 180}, {251, 184, 92}, {235, 112, 52}, {172, 38, 44}}
)

// heat returns the colour for a cost, given as a share of the highest.
func heat(share float64) color {
	if share <= 0 {
		return unread
	}
	at := math.Sqrt(min(share, 1)) * float64(len(ramp)-1)
	i := min(int(at), len(ramp)-2)
	return ramp[i].mix(ramp[i+1], at-float64(i))
}

func (c color) mix(other color, share float64) color {
	for i := range c {
		c[i] += (other[i] - c[i]) * share
	}
	return c
}

func (c color) pale() color { return c.mix(white, 0.7) }

// ink returns a colour for text that can be read on c.
func (c color) ink() string {
	if 0.299*c[0]+0.587*c[1]+0.114*c[2] < 135 {
		return "#fff"
	}
	return "#1e293b"
}

func (c color) String() string { return fmt.Sprintf("#%02x%02x%02x", int(c[0]), int(c[1]), int(c[2])) }
