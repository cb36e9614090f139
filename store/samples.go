package store

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/manifest"
)

// A Sample is the variables of one run of a query, by name without the "$".
type Sample map[string]SampleValue

// A SampleValue is the value of a variable.
type SampleValue struct {
	Text string // as string() spells it
	Kind Kind   // [KindString], [KindNumber] or [KindBoolean]; empty is the first
}

var sampleKinds = []Kind{manifest.String: KindString, manifest.Number: KindNumber, manifest.Boolean: KindBoolean}

func (s Sample) stored() (stored manifest.Sample, err error) {
	for name, v := range s {
		kind := slices.Index(sampleKinds, cmp.Or(v.Kind, KindString))
		b := manifest.Binding{Name: name, Type: manifest.Type(kind), Value: v.Text}
		if _, ok := boundValue(b); !ok {
			return nil, invalidError(fmt.Sprintf("the sample %q of $%s is not a value of the kind %q", v.Text, name, v.Kind))
		}
		stored = append(stored, b)
	}
	return stored, nil
}

func describeSample(stored manifest.Sample) Sample {
	s := Sample{}
	for _, b := range stored {
		s[b.Name] = SampleValue{b.Value, sampleKinds[b.Type]}
	}
	return s
}

func boundValue(b manifest.Binding) (v query.Value, ok bool) {
	switch b.Type {
	case manifest.Number:
		x, err := strconv.ParseFloat(b.Value, 64)
		return query.Number(x), err == nil
	case manifest.Boolean:
		return query.Boolean(b.Value == "true"), b.Value == "true" || b.Value == "false"
	}
	return query.String(b.Value), b.Type == manifest.String
}

func sampleOf(variables map[string]query.Value) manifest.Sample {
	s := make(manifest.Sample, 0, len(variables))
	for name, v := range variables {
		b := manifest.Binding{Name: name, Value: v.String()}
		switch v.Type() {
		case query.NumberType:
			b.Type = manifest.Number
		case query.BooleanType:
			b.Type = manifest.Boolean
		}
		s = append(s, b)
	}
	return s
}
