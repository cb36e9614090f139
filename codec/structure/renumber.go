package structure

import "slices"

// renumber puts the paths that came since the last cut in breadth-first order.
// That order follows from the tree, so a stored summary need not spell it out.
// Slots stay as they are, and so do the tokens.
func (b *Builder) renumber() {
	paths, first := b.summary.Paths, max(b.numbered, 1)
	b.numbered = PathID(len(paths))
	order := make([]PathID, first, len(paths)) // old numbers, by new
	for p := range order {
		order[p] = PathID(p)
	}
	moved := append(make([]PathID, 0, len(paths)), order...)[:len(paths)] // the inverse
	for i := 0; i < len(order); i++ {
		// Earlier children are shared with segments that are being written, and stay untouched.
		children := paths[order[i]].Children
		for j := len(children) - countFrom(children, first); j < len(children); j++ {
			old := children[j]
			children[j], moved[old], order = PathID(len(order)), PathID(len(order)), append(order, old)
		}
	}
	oldPaths, oldStates := slices.Clone(paths[first:]), slices.Clone(b.paths[first:])
	for p := int(first); p < len(paths); p++ {
		paths[p], b.paths[p] = oldPaths[order[p]-first], oldStates[order[p]-first]
		paths[p].Parent = moved[paths[p].Parent]
	}
	for p := range b.paths {
		s := &b.paths[p]
		s.text, s.space, s.patch = moved[s.text], moved[s.space], moved[s.patch]
		s.lastNamed, s.follower = moved[s.lastNamed], moved[s.follower]
	}
	b.current, b.summary.wide = moved[b.current], nil
}

// countFrom counts the paths at the end of an ascending list that are first or above.
func countFrom(list []PathID, first PathID) int {
	i, _ := slices.BinarySearch(list, first)
	return len(list) - i
}
