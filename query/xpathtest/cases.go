// Package xpathtest has what tests of XPath evaluation share: the cases in
// query/testdata, and random expressions.
package xpathtest

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
)

// A Case is an expression and its answer on one document. Exactly one of
// Nodes, Number, String, Boolean and Error is set.
type Case struct {
	Doc        string            `json:"doc"`
	XPath      string            `json:"xpath"`
	Namespaces map[string]string `json:"ns"`

	// Nodes has the name() and string value of each node, in document order.
	Nodes [][2]string `json:"nodes"`
	// The scalars are as string() spells them.
	Number  *string `json:"number"`
	String  *string `json:"string"`
	Boolean *string `json:"boolean"`
	// Error says that the expression has to be refused.
	Error bool `json:"error"`
}

// Answer returns the type of the result as XPath names it, and a scalar's string.
func (c *Case) Answer() (kind, scalar string) {
	switch {
	case c.Number != nil:
		return "number", *c.Number
	case c.String != nil:
		return "string", *c.String
	case c.Boolean != nil:
		return "boolean", *c.Boolean
	}
	return "node-set", ""
}

// Load reads the cases, and their documents by name, from dir, which is query/testdata.
func Load(dir string) (cases []Case, docs map[string][]byte, err error) {
	docs = make(map[string][]byte)
	for _, name := range []string{"cases.jsonl", "edges.jsonl"} {
		data, err := os.ReadFile(filepath.Join(dir, name))
		if err != nil {
			return nil, nil, err
		}
		for line := range bytes.Lines(data) {
			var c Case
			if err := json.Unmarshal(line, &c); err != nil {
				return nil, nil, fmt.Errorf("%s: %w", name, err)
			}
			if cases = append(cases, c); docs[c.Doc] != nil {
				continue
			}
			if docs[c.Doc], err = os.ReadFile(filepath.Join(dir, "docs", c.Doc)); err != nil {
				return nil, nil, err
			}
		}
	}
	return cases, docs, nil
}
