package query

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/internal/remedy"
	"github.com/xcask/xcask/query/internal/exec"
	"github.com/xcask/xcask/query/internal/ir"
	"github.com/xcask/xcask/query/syntax"
)

// TextInOrder returns a constant that is no number and stands beside < <= > or >=,
// which in XPath 1.0 then never holds.
func (p *Program) TextInOrder() (text string, found bool) {
	if p.module != nil {
		return "", false
	}
	return p.query.TextInOrder()
}

// ReadAsNumbers returns a function that gives the containers whose values XPath 1.0
// converts to numbers, or nil if the query converts none.
func (p *Program) ReadAsNumbers() func(*structure.Summary) []structure.PathID {
	if p.module != nil {
		return nil
	}
	return p.query.ReadAsNumbers()
}

// HasAutomaticPrefix reports whether the query leaves a prefix other than "_" to the documents.
func (p *Program) HasAutomaticPrefix() bool { return len(p.automaticPrefixes()) > 0 }

// Ambiguous returns an error for a prefix that a root element of docs does not bind,
// and that has several meanings below it. Otherwise it returns nil.
func (p *Program) Ambiguous(src Source, docs []int32) *syntax.Error {
	for _, use := range p.automaticPrefixes() {
		if uris := exec.New(p.newInput(context.Background(), src, docs)).Paths.Meanings(use.prefix); uris != nil {
			return &syntax.Error{Expr: p.query.Text, Offset: use.offset, Msg: fmt.Sprintf(
				"namespace prefix %s has several meanings in one document: %s; "+remedy.ChooseBinding+" %s=URI, or write * in its place",
				use.prefix, strings.Join(uris, ", "), use.prefix)}
		}
	}
	return nil
}

type prefixUse struct {
	prefix string
	offset int
}

func (p *Program) automaticPrefixes() (uses []prefixUse) {
	add := func(prefix string, offset int) {
		if prefix != "" && prefix != ir.DefaultPrefix && !slices.ContainsFunc(uses, func(use prefixUse) bool { return use.prefix == prefix }) {
			uses = append(uses, prefixUse{prefix, offset})
		}
	}
	if p.module != nil {
		p.module.Walk(func(x *ir.Expr) {
			if step, ok := x.Detail.(*ir.AxisStep); ok {
				add(step.Automatic, x.Offset)
			}
			for i := range x.Steps {
				add(x.Steps[i].Test.Automatic, x.Offset)
			}
		})
		return uses
	}
	syntax.Walk(p.query.Tree, func(x syntax.Expr) {
		if path, ok := x.(*syntax.Path); ok {
			for _, s := range path.Steps {
				add(ir.NewNodeTest(s.Axis, s.Test, p.options.Namespaces).Automatic, s.Test.Offset)
			}
		}
	})
	return uses
}
