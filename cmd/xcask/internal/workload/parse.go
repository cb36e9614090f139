package workload

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	xunicode "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"github.com/xcask/xcask/store"
)

// separators may stand between a weight and its query: what people type, and what
// spreadsheets write.
const separators = "\t ,;\u00a0"

const (
	headerWords = " weight weights count frequency freq hits calls query queries xpath xquery expression path "
	// cellErrors are what a spreadsheet shows in place of a number. They are no comments.
	cellErrors = " #N/A #VALUE! #REF! #DIV/0! #NAME? #NUM! "
)

// Parse reads a workload file: one query a line, with an optional weight in front.
// A "#" outside quotes starts a comment. It also takes what a spreadsheet makes of
// two such columns. Errors start with name and the line.
func Parse(name string, r io.Reader, namespaces map[string]string) ([]store.WorkloadQuery, error) {
	text, err := io.ReadAll(transform.NewReader(r, xunicode.BOMOverride(transform.Nop)))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	var queries []store.WorkloadQuery
	lines := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(text))
	for i, line := range strings.Split(lines, "\n") {
		line = content(line)
		if line == "" || strings.HasPrefix(line, "```") || isHeader(line) && (len(queries) == 0 || strings.ContainsAny(line, separators)) {
			continue
		}
		q, err := lineParser{namespaces}.parse(line)
		if err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, i+1, err)
		}
		queries = append(queries, q)
	}
	return queries, nil
}

func isSeparator(r rune) bool { return strings.ContainsRune(separators, r) }

func isAmong(words, word string) bool { return strings.Contains(words, " "+word+" ") }

// content returns a line without its comment, its empty cells and quotes around all of it.
func content(line string) string {
	line = strings.TrimFunc(line, isSeparator)
	if first, _ := cutWord(line); !isAmong(cellErrors, first) {
		if i := indexOutsideQuotes(line, '#'); i >= 0 {
			line = strings.TrimFunc(line[:i], isSeparator)
		}
	}
	for strings.HasPrefix(line, `""`) && (len(line) == 2 || isSeparator(rune(line[2]))) {
		line = strings.TrimFunc(line[2:], isSeparator)
	}
	if inner := unquote(line); inner != line {
		return content(inner)
	}
	return line
}

func indexOutsideQuotes(line string, wanted rune) int {
	var quote rune
	for i, r := range line {
		switch {
		case r == quote:
			quote = 0
		case quote != 0:
		case r == '\'' || r == '"':
			quote = r
		case r == wanted:
			return i
		}
	}
	return -1
}

// unquote takes off the quotes of a cell. A query that is only a string literal reads
// nothing, so nobody means that.
func unquote(cell string) string {
	for _, quotes := range [][2]string{{`"`, `"`}, {"'", "'"}, {"“", "”"}} {
		inner, opened := strings.CutPrefix(cell, quotes[0])
		inner, closed := strings.CutSuffix(inner, quotes[1])
		if doubled := quotes[1] + quotes[1]; opened && closed && !strings.Contains(strings.ReplaceAll(inner, doubled, ""), quotes[1]) {
			return strings.ReplaceAll(inner, doubled, quotes[1])
		}
	}
	return cell
}

func isHeader(line string) bool {
	words := strings.FieldsFunc(strings.ToLower(line), func(r rune) bool { return isSeparator(r) || r == '"' })
	return line == "sep=" || !slices.ContainsFunc(words, func(word string) bool { return !isAmong(headerWords, word) })
}

// cutWord cuts at the first separator, unless that is a comma between digits.
func cutWord(line string) (first, rest string) {
	for i, r := range line {
		inNumber := r == ',' && i > 0 && i+1 < len(line) && isDigit(line[i-1]) && isDigit(line[i+1])
		if isSeparator(r) && !inNumber {
			return line[:i], strings.TrimLeftFunc(line[i:], isSeparator)
		}
	}
	return line, ""
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

type lineParser struct{ namespaces map[string]string }

func (p lineParser) query(text string, weight float64) (store.WorkloadQuery, error) {
	q := store.WorkloadQuery{XPath: content(text), Weight: weight, Namespaces: p.namespaces}
	return q, q.Check()
}

func (p lineParser) isXPath1(text string) bool {
	return store.WorkloadQuery{XPath: text, Namespaces: p.namespaces, Language: "xpath1"}.Check() == nil
}

func (p lineParser) weighted(cell, text string) (store.WorkloadQuery, error) {
	cell = strings.TrimFunc(unquote(strings.TrimSpace(cell)), unicode.IsSpace)
	weight, err := ParseWeight(cell)
	if err != nil {
		return store.WorkloadQuery{}, fmt.Errorf(`invalid weight %q: %w; "#" in front makes the line a comment`, cell, err)
	}
	q, err := p.query(text, weight)
	if i := indexOutsideQuotes(text, '\t'); err != nil && i >= 0 {
		if _, alone := p.query(text[:i], weight); alone == nil {
			return q, fmt.Errorf(`a third column %q follows the weight and the query; remove it, or put "#" in front of it`, text[i+1:])
		}
	}
	return q, err
}

func (p lineParser) parse(line string) (store.WorkloadQuery, error) {
	if i := indexOutsideQuotes(line, '\t'); i >= 0 && !isInsideQuery(line[:i], strings.TrimSpace(line[i:])) {
		return p.columns(line[:i], strings.TrimSpace(line[i:]))
	}
	first, rest := cutWord(line)
	whole, err := p.query(line, 1)
	_, notWeight := ParseWeight(unquote(first))
	switch {
	case notWeight == nil && rest == "":
		return whole, errors.New("a query must follow the weight")
	case rest == "" || notWeight == nil && err == nil && p.isXPath1(line): // as in "2 * count(//a)"
		return whole, err
	case notWeight == nil:
		if q, restErr := p.weighted(first, rest); restErr == nil || err != nil {
			return q, restErr
		}
	case isWord(unquote(first)) && (strings.HasPrefix(unquote(rest), "/") || err != nil && !strings.HasPrefix(rest, "$") && p.isXPath1(content(rest))):
		return p.weighted(first, rest) // though "n/a //a" is a valid path
	}
	return whole, err
}

// columns takes a weight and a query, in either order.
func (p lineParser) columns(first, second string) (store.WorkloadQuery, error) {
	_, firstErr := ParseWeight(unquote(strings.TrimSpace(first)))
	if _, err := ParseWeight(unquote(second)); err == nil && firstErr != nil {
		return p.weighted(second, first)
	}
	return p.weighted(first, second)
}

// isWord reports whether text could be meant as a weight, and is unlike the start of a query.
func isWord(text string) bool {
	return text != "" && !strings.ContainsAny(text, `[({'"<$@*:`) && !strings.ContainsAny(text[:1], "/.")
}

// isInsideQuery reports whether a tab between before and after is just white space.
func isInsideQuery(before, after string) bool {
	words := strings.Fields(before)
	if len(words) == 0 || len(words) == 1 && isWord(unquote(before)) && !strings.HasPrefix(after, "|") {
		return false
	}
	_, err := ParseWeight(unquote(after))
	last := words[len(words)-1]
	afterOperator := strings.ContainsAny(last[len(last)-1:], "=<>+-") || isAmong(" and or div mod * ", last)
	return strings.ContainsAny(before, `/[('"$`) && (err != nil || afterOperator)
}
