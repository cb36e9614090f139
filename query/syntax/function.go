package syntax

import (
	"fmt"
	"math"

	"github.com/xcask/xcask/query/internal/fn"
)

// Function identifies a built-in function, by its row in the table of functions.
type Function uint8

// The core functions, and from FnCollection on the additions.
const (
	FnLast Function = iota
	FnPosition
	FnCount
	FnID
	FnLocalName
	FnNamespaceURI
	FnName
	FnString
	FnConcat
	FnStartsWith
	FnContains
	FnSubstringBefore
	FnSubstringAfter
	FnSubstring
	FnStringLength
	FnNormalizeSpace
	FnTranslate
	FnBoolean
	FnNot
	FnTrue
	FnFalse
	FnLang
	FnNumber
	FnSum
	FnFloor
	FnCeiling
	FnRound
	FnCollection
	FnEndsWith
	FnLowerCase
	FnUpperCase
	FnMatches
	FnReplace
	FnStringJoin
	FnMin
	FnMax
	FnAvg
)

// String returns the function's name.
func (f Function) String() string { return fn.Table[f].Name }

func arity(s *fn.XPath1) string {
	switch {
	case s.Max == 0:
		return "no arguments"
	case s.Max == math.MaxInt:
		return fmt.Sprintf("at least %d arguments", s.Min)
	case s.Min < s.Max:
		return fmt.Sprintf("%d or %d arguments", s.Min, s.Max)
	case s.Max == 1:
		return "1 argument"
	default:
		return fmt.Sprintf("%d arguments", s.Max)
	}
}

func functionNames() []string {
	var names []string
	for i := range fn.Table {
		if fn.Table[i].XPath1 != nil {
			names = append(names, fn.Table[i].Name)
		}
	}
	return names
}
