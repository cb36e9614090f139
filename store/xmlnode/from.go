// Package xmlnode converts between a store and the trees of
// github.com/antchfx/xmlquery. It stands apart from package store so that only
// programs that use xmlquery link it.
package xmlnode

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"strings"

	"github.com/antchfx/xmlquery"

	"github.com/xcask/xcask/codec/xmltext"
	"github.com/xcask/xcask/store"
)

// From copies a result into memory, with all that is below it. The copy has no
// parent. An attribute or a namespace node becomes an attribute node with a text
// child, as in xmlquery's own results, and a value becomes a text node. Below
// an element, the characters that XML forbids are as [store.Item.WriteXML] shows them.
func From(item store.Item) (*xmlquery.Node, error) {
	kind := item.Kind()
	if kind == store.KindDocument || kind == store.KindElement {
		return tree(item)
	}
	text, err := item.Text()
	if err != nil {
		return nil, err
	}
	switch kind {
	case store.KindComment:
		return &xmlquery.Node{Type: xmlquery.CommentNode, Data: text}, nil
	case store.KindInstruction:
		return instruction(item.Name(), text), nil
	case store.KindNamespace:
		return attribute(strings.TrimSuffix("xmlns:"+item.Name(), ":"), "", text), nil
	case store.KindAttribute:
		uri, err := item.Field("namespace-uri()")
		if err != nil {
			return nil, err
		}
		return attribute(item.Name(), uri, text), nil
	default:
		return &xmlquery.Node{Type: xmlquery.TextNode, Data: text}, nil
	}
}

func split(qualified string) xml.Name {
	if prefix, local, ok := strings.Cut(qualified, ":"); ok {
		return xml.Name{Space: prefix, Local: local}
	}
	return xml.Name{Local: qualified}
}

func instruction(target, text string) *xmlquery.Node {
	return &xmlquery.Node{Type: xmlquery.ProcessingInstruction, Data: target, ProcInst: &xmlquery.ProcInstData{Target: target, Inst: text}}
}

func attribute(qualified, uri, value string) *xmlquery.Node {
	name := split(qualified)
	n := &xmlquery.Node{Type: xmlquery.AttributeNode, Data: name.Local, Prefix: name.Space, NamespaceURI: uri}
	xmlquery.AddChild(n, &xmlquery.Node{Type: xmlquery.TextNode, Data: value})
	return n
}

// tree uses our scanner, since xmlquery's parser refuses some names and mixes up
// prefixes that share a namespace.
func tree(item store.Item) (*xmlquery.Node, error) {
	// Version 1.1 allows every character reference that a result can have.
	text := bytes.NewBufferString(`<?xml version="1.1"?>`)
	if err := item.WriteXML(text, ""); err != nil {
		return nil, err
	}
	var scanner xmltext.Scanner
	scanner.Reset(text, xmltext.Options{Lenient: true}) // a document may have several roots
	document := &xmlquery.Node{Type: xmlquery.DocumentNode}
	for parent := document; ; {
		event, err := scanner.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		parent = add(parent, event)
	}
	if item.Kind() == store.KindDocument {
		return document, nil
	}
	element := document.FirstChild
	xmlquery.RemoveFromTree(element)
	return element, nil
}

// add puts an event into the tree, and returns the parent of the next.
func add(parent *xmlquery.Node, e *xmltext.Event) *xmlquery.Node {
	switch e.Kind {
	case xmltext.StartTag:
		name := split(string(e.Name))
		element := &xmlquery.Node{Type: xmlquery.ElementNode, Data: name.Local, Prefix: name.Space, NamespaceURI: e.URI}
		for _, a := range e.Attrs {
			attr := xmlquery.Attr{Name: split(string(a.Name)), Value: string(a.Value), NamespaceURI: a.URI}
			if attr.Name.Space == "xmlns" {
				attr.NamespaceURI = "xmlns" // as xmlquery's parser has it
			}
			element.Attr = append(element.Attr, attr)
		}
		xmlquery.AddChild(parent, element)
		return element
	case xmltext.EndTag:
		return parent.Parent
	case xmltext.Text:
		xmlquery.AddChild(parent, &xmlquery.Node{Type: xmlquery.TextNode, Data: string(e.Value)})
	case xmltext.Comment:
		xmlquery.AddChild(parent, &xmlquery.Node{Type: xmlquery.CommentNode, Data: string(e.Value)})
	case xmltext.Instruction:
		xmlquery.AddChild(parent, instruction(string(e.Name), string(e.Value)))
	case xmltext.Literal:
	}
	return parent
}
