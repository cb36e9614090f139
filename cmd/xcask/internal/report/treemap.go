package report

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/xcask/xcask/cmd/xcask/internal/human"
	"github.com/xcask/xcask/store"
)

const (
	mapWidth, mapHeight = 1120, 480
	lineHeight          = 17
	letterWidth         = 6.6
	// Containers that would get fewer pixels than this share one tile.
	smallestTile = 150
)

// A tile is one container, or several small ones.
type tile struct {
	label, tip string
	bytes      int64
	read       bool
}

func (p *page) treemap() {
	subsets, read := p.bySize(), p.readContainers()
	sizes := make([]float64, len(subsets))
	for i, s := range subsets {
		sizes[i] = float64(max(s.StoredBytes, 1))
	}
	p.printf(`<h2>Where the bytes are</h2><p>A frame is a subset: containers that are compressed together. `+
		`A tile is a container: the values of one path. Area is stored size.</p>`+
		`<svg class="map" viewBox="0 0 %d %d" role="img" aria-label="Treemap of subsets and containers">`, mapWidth, mapHeight)
	for i, place := range squarify(sizes, rect{0, 0, mapWidth, mapHeight}) {
		p.subset(&subsets[i], place.inset(1.5), read)
	}
	p.printf(`</svg><p class="legend"><i class="ramp"></i> `)
	if len(p.Plan.Workload) == 0 {
		p.printf(`share of the time to decode everything, up to %s</p>`, human.Percent(p.highestCost, p.Plan.Cost))
		return
	}
	p.printf(`share of the workload's cost, up to %s <i style="background:%s"></i> pale: decoded only because of its subset `+
		`<i style="background:%s"></i> no query reads it</p>`, human.Percent(p.highestCost, p.Plan.Cost), heat(1).pale(), unread.pale())
}

func (p *page) subset(s *store.Subset, r rect, read map[store.Container]bool) {
	fill := heat(human.Quotient(s.Cost, p.highestCost))
	frame := fill.mix(color{30, 41, 59}, 0.3)
	title := fmt.Sprintf("Subset %d · %s · %s", s.ID, s.Codec, human.Bytes(s.StoredBytes))
	summary := fmt.Sprintf("%s · %s · %s of the cost", title, human.Count(len(s.Containers), "container"), human.Percent(s.Cost, p.Plan.Cost))
	inner := r.inset(1.5)
	headed := r.h > 3*lineHeight && cutParts(title, r.w) != ""
	if headed {
		inner.y, inner.h = inner.y+lineHeight, inner.h-lineHeight
	}
	p.printf(`<g><title>%s</title>`, summary)
	p.rect(r, frame)
	if headed {
		p.text(r, 0, "head", frame, cutParts(title, r.w))
	}
	tiles := tilesOf(s, inner, read)
	sizes := make([]float64, len(tiles))
	for i, t := range tiles {
		sizes[i] = float64(max(t.bytes, 1))
	}
	for i, place := range squarify(sizes, inner) {
		t, shade := tiles[i], fill
		if len(p.Plan.Workload) > 0 && !t.read {
			shade = fill.pale()
		}
		p.printf("<g class=\"tile\"><title>%s\n%s</title>", t.tip, summary)
		p.rect(place.inset(0.5), shade)
		p.text(place, 0, "name", shade, tail(t.label, place.w))
		p.text(place, 1, "size", shade, cutParts(human.Bytes(t.bytes), place.w))
		p.printf(`</g>`)
	}
	p.printf(`</g>`)
}

func tilesOf(s *store.Subset, r rect, read map[store.Container]bool) (tiles []tile) {
	var rest tile
	for i, c := range s.Containers {
		pixels := r.w * r.h * human.Quotient(c.StoredBytes, s.StoredBytes)
		if pixels >= smallestTile || i == len(tiles) && i == len(s.Containers)-1 {
			tip := fmt.Sprintf("%s\n%s · %s · %s stored · %s decoded", c.Path, c.Holds,
				human.Count(c.Values, "value"), human.Bytes(c.StoredBytes), human.Bytes(c.DecodedBytes))
			tiles = append(tiles, tile{strings.TrimSuffix(c.Path, "/text()"), tip, c.StoredBytes, read[c]})
		} else {
			rest.bytes, rest.read = rest.bytes+c.StoredBytes, rest.read || read[c]
		}
	}
	if n := len(s.Containers) - len(tiles); n > 0 {
		rest.label = human.Number(n) + " small"
		rest.tip = fmt.Sprintf("%s · %s stored", human.Count(n, "small container"), human.Bytes(rest.bytes))
		tiles = append(tiles, rest)
	}
	return tiles
}

func (p *page) rect(r rect, fill color) {
	p.printf(`<rect x="%.1f" y="%.1f" width="%.1f" height="%.1f" rx="2" fill="%s"/>`, r.x, r.y, r.w, r.h, fill)
}

// text writes one line of a label if it has room. The inner svg clips it.
func (p *page) text(r rect, line int, class string, on color, text string) {
	if bottom := float64((line + 1) * lineHeight); text != "" && bottom <= r.h {
		p.printf(`<svg x="%.1f" y="%.1f" width="%.1f" height="%.1f"><text class="%s" x="5" y="%.0f" fill="%s">%s</text></svg>`,
			r.x, r.y, r.w-2, r.h, class, bottom-4, on.ink(), text)
	}
}

func lettersIn(width float64) int { return int((width - 8) / letterWidth) }

// cutParts drops parts from the end of "a · b · c" until it fits.
func cutParts(text string, width float64) string {
	for utf8.RuneCountInString(text) > lettersIn(width) {
		text = text[:max(0, strings.LastIndex(text, " · "))]
		if text == "" {
			break
		}
	}
	return text
}

// tail returns as many of a path's last steps as fit, up to three.
func tail(path string, width float64) string {
	const fewestLetters = 5
	letters, steps := lettersIn(width), strings.Split(path, "/")
	for n := min(3, len(steps)); n > 0; n-- {
		if text := strings.Join(steps[len(steps)-n:], "/"); utf8.RuneCountInString(text) <= letters {
			return text
		}
	}
	if letters < fewestLetters {
		return ""
	}
	return human.Shorten(steps[len(steps)-1], letters)
}
