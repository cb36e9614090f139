// Package editdistance measures how far apart two words are, for "did you mean".
package editdistance

import "slices"

// Between counts the insertions, deletions, changes and swaps of neighbouring
// characters that turn one word into the other.
func Between(from, to string) int {
	a, b := []rune(from), []rune(to)
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	above, twoAbove := slices.Clone(row), slices.Clone(row)
	for i := range a {
		twoAbove, above, row = above, row, twoAbove
		row[0] = i + 1
		for j := range b {
			d := above[j]
			if a[i] != b[j] {
				d = 1 + min(d, above[j+1], row[j])
			}
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				d = min(d, twoAbove[j-1]+1)
			}
			row[j+1] = d
		}
	}
	return row[len(b)]
}
