package paper

// gamma is Γ, the bits saved by compressing length characters into so many phrases.
func gamma(phrases, length int) float64 {
	size := float64(length)
	return 8*size - (complexity(phrases, length)*size + storageCost(phrases))
}

// localGain is Γ, or zero for a subset that is better left uncompressed.
func localGain(phrases, length int) float64 { return max(0, gamma(phrases, length)) }

func (d dictionary) localGain() float64 { return localGain(len(d.phrases), d.length) }

func (d dictionary) complexity() float64 { return complexity(len(d.phrases), d.length) }

// mpGain is Algorithm 1: the gain of a grouping if all unassigned characters
// went to the subset with the longest phrase, and each new phrase there were
// longer than the last. Where the paper divides that subset's phrases by all
// characters, this uses the subset's own length plus the unassigned ones.
func mpGain(grouping []dictionary, unassigned int) float64 {
	var chosen dictionary
	total := 0.0
	for i, d := range grouping {
		total += d.localGain()
		if i == 0 || d.longest > chosen.longest || d.longest == chosen.longest && d.complexity() < chosen.complexity() {
			chosen = d
		}
	}
	phrases := len(chosen.phrases)
	for left, next := unassigned, chosen.longest+1; left >= next; left, next = left-next, next+1 {
		phrases++
	}
	return total - chosen.localGain() + localGain(phrases, chosen.length+unassigned)
}

// Phrases is the paper's [Model], over the contents of the containers.
type Phrases struct {
	texts        [][]byte
	dictionaries map[Set]dictionary
}

// NewPhrases returns the model of at most [MaxContainers] texts.
func NewPhrases(texts [][]byte) *Phrases {
	return &Phrases{texts: texts, dictionaries: map[Set]dictionary{0: {}}}
}

// dictionary parses the texts of s one after another.
func (p *Phrases) dictionary(s Set) dictionary {
	d, ok := p.dictionaries[s]
	if !ok {
		last := s.last()
		d = p.dictionary(s &^ Only(last)).parse(p.texts[last])
		p.dictionaries[s] = d
	}
	return d
}

// retain forgets the dictionaries that no live node has, which bounds their memory.
func (p *Phrases) retain(live []Candidate) {
	kept := map[Set]dictionary{0: {}}
	for _, node := range live {
		for _, s := range node.Grouping {
			kept[s] = p.dictionary(s)
		}
	}
	p.dictionaries = kept
}

// Gain is localGain.
func (p *Phrases) Gain(s Set) float64 { return p.dictionary(s).localGain() }

// Potential returns mpGain, and beside it a true bound. mpGain is not one: a
// completion can beat it by finishing an open phrase, by using up what is left
// of several dictionaries, or by starting one whose codewords are shorter.
// What always holds is that text never removes a phrase, so a character gains
// at most its own 8 bits.
func (p *Phrases) Potential(g Grouping, gain float64, next int) (likely, most float64) {
	unassigned := 0
	for _, text := range p.texts[next:] {
		unassigned += len(text)
	}
	grouping := make([]dictionary, len(g))
	for i, s := range g {
		grouping[i] = p.dictionary(s)
	}
	return mpGain(grouping, unassigned), gain + 8*float64(unassigned)
}
