package report

// A rect is a place on the treemap.
type rect struct{ x, y, w, h float64 }

// squarify divides r into one rectangle for each size, in proportion and as near
// to square as it can (Bruls, Huizing and van Wijk). Sizes are positive, and in
// descending order.
func squarify(sizes []float64, r rect) (parts []rect) {
	left := 0.0
	for _, size := range sizes {
		left += size
	}
	for len(sizes) > 0 {
		n, sum := rowLength(sizes, left, max(r.w, r.h), min(r.w, r.h))
		row := r
		if r.w >= r.h {
			row.w *= sum / left
			r.x, r.w = r.x+row.w, r.w-row.w
		} else {
			row.h *= sum / left
			r.y, r.h = r.y+row.h, r.h-row.h
		}
		parts = row.appendSlices(parts, sizes[:n], sum, r.x != row.x)
		sizes, left = sizes[n:], left-sum
	}
	return parts
}

// rowLength takes sizes into a row along the short side while that improves its worst shape.
func rowLength(sizes []float64, total, long, short float64) (n int, sum float64) {
	worst := func(n int, sum float64) float64 {
		depth := long * sum / total
		return max(short*sizes[0]/sum/depth, depth/(short*sizes[n-1]/sum))
	}
	n, sum = 1, sizes[0]
	for n < len(sizes) && worst(n+1, sum+sizes[n]) <= worst(n, sum) {
		n, sum = n+1, sum+sizes[n]
	}
	return n, sum
}

func (r rect) appendSlices(parts []rect, sizes []float64, sum float64, upright bool) []rect {
	at := 0.0
	for _, size := range sizes {
		share := size / sum
		if upright {
			parts = append(parts, rect{r.x, r.y + at*r.h, r.w, share * r.h})
		} else {
			parts = append(parts, rect{r.x + at*r.w, r.y, share * r.w, r.h})
		}
		at += share
	}
	return parts
}

func (r rect) inset(by float64) rect {
	by = min(by, r.w/4, r.h/4)
	return rect{r.x + by, r.y + by, r.w - 2*by, r.h - 2*by}
}
