package paper

import (
	"math"
	"math/rand/v2"
	"testing"
)

func near(a, b float64) bool { return math.Abs(a-b) < 1e-4 }

func texts(contents ...string) [][]byte {
	var all [][]byte
	for _, s := range contents {
		all = append(all, []byte(s))
	}
	return all
}

func TestWorkedExample(t *testing.T) {
	d := dictionary{}.parse([]byte("aaabc"))
	for _, row := range []struct {
		name      string
		got, want float64
	}{
		{"phrases", float64(len(d.phrases)), 4},
		{"longest phrase", float64(d.longest), 2},
		{"complexity", d.complexity(), 0.8},
		{"storage cost", storageCost(4), 40},
		{"gamma", gamma(len(d.phrases), d.length), -4},
		{"localGain", d.localGain(), 0},
		{"storage cost with one more phrase", storageCost(5), 51.6096},
		{"mpGain with 5 more characters", mpGain([]dictionary{d}, 5), 23.3904},
	} {
		if !near(row.got, row.want) {
			t.Errorf("%s = %v, want %v", row.name, row.got, row.want)
		}
	}
}

func TestParseResumesInsideAPhrase(t *testing.T) {
	const text = "aaabcaaabcaaabcabcab"
	whole := dictionary{}.parse([]byte(text))
	for cut := range len(text) {
		head := dictionary{}.parse([]byte(text[:cut]))
		before := len(head.phrases)
		both := head.parse([]byte(text[cut:]))
		if len(both.phrases) != len(whole.phrases) || both.longest != whole.longest || len(head.phrases) != before {
			t.Errorf("cut at %d: %d phrases, want %d; the head went from %d to %d", cut, len(both.phrases), len(whole.phrases), before, len(head.phrases))
		}
	}
}

// randomTexts returns a few texts, longest first, over small alphabets.
func randomTexts(r *rand.Rand) [][]byte {
	all := make([][]byte, 2+r.IntN(5))
	length := 60
	for i := range all {
		length = 1 + length/2 + r.IntN(length/2+1)
		first, letters := byte('a'+r.IntN(3)*4), 1+r.IntN(4)
		for range length {
			all[i] = append(all[i], first+byte(r.IntN(letters)))
		}
	}
	return all
}

// completions calls visit with every way to place containers [next, end) in g.
func completions(g Grouping, next, end int, visit func(Grouping)) {
	if next == end {
		visit(g)
		return
	}
	completions(append(g[:len(g):len(g)], Only(next)), next+1, end, visit)
	for i := range g {
		g[i] |= Only(next)
		completions(g, next+1, end, visit)
		g[i] &^= Only(next)
	}
}

func gainOf(m Model, g Grouping) float64 {
	total := 0.0
	for _, s := range g {
		total += m.Gain(s)
	}
	return total
}

func bestCompletion(m Model, g Grouping, next, end int) float64 {
	best := 0.0
	completions(g, next, end, func(full Grouping) { best = max(best, gainOf(m, full)) })
	return best
}

func TestBoundsAgainstBruteForce(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	nodes, failures := 0, 0
	for range 300 {
		all := randomTexts(r)
		m := NewPhrases(all)
		for level := 1; level <= len(all); level++ {
			completions(nil, 0, level, func(g Grouping) {
				best := bestCompletion(m, g, level, len(all))
				mp, most := m.Potential(g, gainOf(m, g), level)
				if most < best-1e-6 {
					t.Fatalf("%q, %b: the bound is %v, but %v can be reached", all, g, most, best)
				}
				if level == len(all) {
					if !near(mp, best) {
						t.Fatalf("%q, %b: mpGain of a leaf is %v, want its localGain %v", all, g, mp, best)
					}
					return
				}
				nodes++
				if mp < best-1e-6 {
					failures++
				}
			})
		}
	}
	t.Logf("mpGain is too low at %d of %d inner nodes", failures, nodes)
	if failures == 0 || failures > nodes/20 {
		t.Errorf("mpGain is too low at %d of %d inner nodes, want some but under 5%%", failures, nodes)
	}
}

func TestWhereMpGainIsNoBound(t *testing.T) {
	for name, row := range map[string]struct {
		texts [][]byte
		g     Grouping
	}{
		// Seven characters make a new phrase in one dictionary, but none when shared out.
		"two dictionaries share the rest": {texts("aaaaaaaaaa", "bbbbbb", "bbb", "aaaa"), Grouping{1, 2}},
		// The subset with the longest phrase is far from paying for its dictionary.
		"the chosen subset stays raw": {texts("abcdefghijklmnopqrstuvwxyz", "0000000000"), Grouping{1}},
	} {
		m, next := NewPhrases(row.texts), len(row.g)
		mp, _ := m.Potential(row.g, gainOf(m, row.g), next)
		if best := bestCompletion(m, row.g, next, len(row.texts)); mp >= best {
			t.Errorf("%s: mpGain %v holds against %v", name, mp, best)
		}
	}
}
