package peer

import (
	"encoding/xml"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/xcask/xcask/bench/internal/corpus"
)

// prefixes maps a namespace to how a document spells it before a local name:
// "p:", or "" for the default one.
type prefixes map[string]string

// readPrefixes reads the declarations on the root of the first document.
func readPrefixes(set corpus.Set) (prefixes, error) {
	file, err := os.Open(set.Files[0])
	if err != nil {
		return nil, err
	}
	defer file.Close()
	decoder := xml.NewDecoder(file)
	for {
		token, err := decoder.RawToken()
		if err != nil {
			return nil, err
		}
		root, ok := token.(xml.StartElement)
		if !ok {
			continue
		}
		p := prefixes{}
		for _, a := range root.Attr {
			if a.Name.Space == "xmlns" {
				p[a.Value] = a.Name.Local + ":"
			} else if a.Name.Local == "xmlns" {
				p[a.Value] = ""
			}
		}
		return p, nil
	}
}

var literalOrPrefixed = regexp.MustCompile(`'[^']*'|"[^"]*"|[\w.-]+:[\w.-]+`)

// rewrite is for peers that cannot bind prefixes. It replaces each prefixed name
// by format, which is given the name as the document spells it.
func (p prefixes) rewrite(q corpus.Query, format string) string {
	return literalOrPrefixed.ReplaceAllStringFunc(q.XPath, func(token string) string {
		prefix, local, _ := strings.Cut(token, ":")
		if uri, ok := q.NS[prefix]; ok {
			spelling, declared := p[uri]
			if !declared {
				spelling = prefix + ":" // the best guess for the other documents
			}
			return fmt.Sprintf(format, spelling+local)
		}
		return token
	})
}
