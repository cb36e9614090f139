package syntax

import (
	"fmt"
	"math"
)

// Function identifies a built-in function.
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

type signature struct {
	name        string
	result      Type
	least, most int  // arguments
	nodeSet     bool // the first argument has to be a node-set
}

var signatures = [...]signature{
	FnLast:            {"last", NumberType, 0, 0, false},
	FnPosition:        {"position", NumberType, 0, 0, false},
	FnCount:           {"count", NumberType, 1, 1, true},
	FnID:              {"id", NodeSetType, 1, 1, false},
	FnLocalName:       {"local-name", StringType, 0, 1, true},
	FnNamespaceURI:    {"namespace-uri", StringType, 0, 1, true},
	FnName:            {"name", StringType, 0, 1, true},
	FnString:          {"string", StringType, 0, 1, false},
	FnConcat:          {"concat", StringType, 2, math.MaxInt, false},
	FnStartsWith:      {"starts-with", BooleanType, 2, 2, false},
	FnContains:        {"contains", BooleanType, 2, 2, false},
	FnSubstringBefore: {"substring-before", StringType, 2, 2, false},
	FnSubstringAfter:  {"substring-after", StringType, 2, 2, false},
	FnSubstring:       {"substring", StringType, 2, 3, false},
	FnStringLength:    {"string-length", NumberType, 0, 1, false},
	FnNormalizeSpace:  {"normalize-space", StringType, 0, 1, false},
	FnTranslate:       {"translate", StringType, 3, 3, false},
	FnBoolean:         {"boolean", BooleanType, 1, 1, false},
	FnNot:             {"not", BooleanType, 1, 1, false},
	FnTrue:            {"true", BooleanType, 0, 0, false},
	FnFalse:           {"false", BooleanType, 0, 0, false},
	FnLang:            {"lang", BooleanType, 1, 1, false},
	FnNumber:          {"number", NumberType, 0, 1, false},
	FnSum:             {"sum", NumberType, 1, 1, true},
	FnFloor:           {"floor", NumberType, 1, 1, false},
	FnCeiling:         {"ceiling", NumberType, 1, 1, false},
	FnRound:           {"round", NumberType, 1, 1, false},
	FnCollection:      {"collection", NodeSetType, 0, 0, false},
	FnEndsWith:        {"ends-with", BooleanType, 2, 2, false},
	FnLowerCase:       {"lower-case", StringType, 1, 1, false},
	FnUpperCase:       {"upper-case", StringType, 1, 1, false},
	FnMatches:         {"matches", BooleanType, 2, 3, false},
	FnReplace:         {"replace", StringType, 3, 4, false},
	FnStringJoin:      {"string-join", StringType, 1, 2, true},
	FnMin:             {"min", NumberType, 1, 1, true},
	FnMax:             {"max", NumberType, 1, 1, true},
	FnAvg:             {"avg", NumberType, 1, 1, true},
}

// String returns the function's name.
func (f Function) String() string { return signatures[f].name }

// defaultsToContext reports whether a call without arguments means one with ".".
func (s *signature) defaultsToContext() bool { return s.least == 0 && s.most == 1 }

func (s *signature) arity() string {
	switch {
	case s.most == 0:
		return "no arguments"
	case s.most == math.MaxInt:
		return fmt.Sprintf("at least %d arguments", s.least)
	case s.least < s.most:
		return fmt.Sprintf("%d or %d arguments", s.least, s.most)
	case s.most == 1:
		return "1 argument"
	default:
		return fmt.Sprintf("%d arguments", s.most)
	}
}

func functionNames() []string {
	names := make([]string, len(signatures))
	for f := range signatures {
		names[f] = signatures[f].name
	}
	return names
}
