package fn

import (
	"math"

	"github.com/xcask/xcask/query/internal/xdm"
)

// A Function is a row of the table.
type Function struct {
	Name   string
	XPath1 *XPath1 // nil if XPath 1.0 does not have it
}

// Table has every function. The index of a row is its syntax.Function, so the
// rows up to avg, which have constants there, keep their places.
var Table = []Function{
	{Name: "last", XPath1: &XPath1{Result: xdm.NumberType, Props: UsesSize, General: last1}},
	{Name: "position", XPath1: &XPath1{Result: xdm.NumberType, Props: UsesPosition, General: position1}},
	{Name: "count", XPath1: &XPath1{Result: xdm.NumberType, Min: 1, Max: 1, Props: TakesNodes | IgnoresValues, General: count1}},
	{Name: "id", XPath1: &XPath1{Result: xdm.NodeSetType, Min: 1, Max: 1, Props: Operator}},
	{Name: "local-name", XPath1: &XPath1{Result: xdm.StringType, Max: 1, Props: TakesNodes | IgnoresValues, OfName: localNameOfStep}},
	{Name: "namespace-uri", XPath1: &XPath1{Result: xdm.StringType, Max: 1, Props: TakesNodes | IgnoresValues, OfName: namespaceOfStep}},
	{Name: "name", XPath1: &XPath1{Result: xdm.StringType, Max: 1, Props: TakesNodes | IgnoresValues, OfName: xdm.QualifiedName}},
	{Name: "string", XPath1: &XPath1{Result: xdm.StringType, Max: 1, Props: Piecewise, Scalar: string1}},
	{Name: "concat", XPath1: &XPath1{Result: xdm.StringType, Min: 2, Max: math.MaxInt, Scalar: concat1}},
	{Name: "starts-with", XPath1: &XPath1{Result: xdm.BooleanType, Min: 2, Max: 2, Scalar: startsWith1}},
	{Name: "contains", XPath1: &XPath1{Result: xdm.BooleanType, Min: 2, Max: 2, Scalar: contains1}},
	{Name: "substring-before", XPath1: &XPath1{Result: xdm.StringType, Min: 2, Max: 2, Scalar: substringBefore1}},
	{Name: "substring-after", XPath1: &XPath1{Result: xdm.StringType, Min: 2, Max: 2, Scalar: substringAfter1}},
	{Name: "substring", XPath1: &XPath1{Result: xdm.StringType, Min: 2, Max: 3, Scalar: substring1}},
	{Name: "string-length", XPath1: &XPath1{Result: xdm.NumberType, Max: 1, Scalar: stringLength1}},
	{Name: "normalize-space", XPath1: &XPath1{Result: xdm.StringType, Max: 1, Scalar: normalizeSpace1}},
	{Name: "translate", XPath1: &XPath1{Result: xdm.StringType, Min: 3, Max: 3, Props: Piecewise, Scalar: translate1}},
	{Name: "boolean", XPath1: &XPath1{Result: xdm.BooleanType, Min: 1, Max: 1, Props: IgnoresValues, General: boolean1}},
	{Name: "not", XPath1: &XPath1{Result: xdm.BooleanType, Min: 1, Max: 1, Props: Operator}},
	{Name: "true", XPath1: &XPath1{Result: xdm.BooleanType, Scalar: true1}},
	{Name: "false", XPath1: &XPath1{Result: xdm.BooleanType, Scalar: false1}},
	{Name: "lang", XPath1: &XPath1{Result: xdm.BooleanType, Min: 1, Max: 1, General: lang1}},
	{Name: "number", XPath1: &XPath1{Result: xdm.NumberType, Max: 1, Scalar: number1}},
	{Name: "sum", XPath1: &XPath1{Result: xdm.NumberType, Min: 1, Max: 1, Props: TakesNodes, Aggregate: Sum}},
	{Name: "floor", XPath1: &XPath1{Result: xdm.NumberType, Min: 1, Max: 1, Scalar: floor1}},
	{Name: "ceiling", XPath1: &XPath1{Result: xdm.NumberType, Min: 1, Max: 1, Scalar: ceiling1}},
	{Name: "round", XPath1: &XPath1{Result: xdm.NumberType, Min: 1, Max: 1, Scalar: round1}},
	{Name: "collection", XPath1: &XPath1{Result: xdm.NodeSetType, Props: Operator}},
	{Name: "ends-with", XPath1: &XPath1{Result: xdm.BooleanType, Min: 2, Max: 2, Scalar: endsWith1}},
	{Name: "lower-case", XPath1: &XPath1{Result: xdm.StringType, Min: 1, Max: 1, Props: Piecewise, Scalar: lowerCase1}},
	{Name: "upper-case", XPath1: &XPath1{Result: xdm.StringType, Min: 1, Max: 1, Props: Piecewise, Scalar: upperCase1}},
	{Name: "matches", XPath1: &XPath1{Result: xdm.BooleanType, Min: 2, Max: 3, Props: Fallible, Scalar: matches1, Prepare: prepareMatches}},
	{Name: "replace", XPath1: &XPath1{Result: xdm.StringType, Min: 3, Max: 4, Props: Fallible, Scalar: replace1, Prepare: prepareReplace}},
	{Name: "string-join", XPath1: &XPath1{Result: xdm.StringType, Min: 1, Max: 2, Props: TakesNodes, General: stringJoin1}},
	{Name: "min", XPath1: &XPath1{Result: xdm.NumberType, Min: 1, Max: 1, Props: TakesNodes, Aggregate: Min}},
	{Name: "max", XPath1: &XPath1{Result: xdm.NumberType, Min: 1, Max: 1, Props: TakesNodes, Aggregate: Max}},
	{Name: "avg", XPath1: &XPath1{Result: xdm.NumberType, Min: 1, Max: 1, Props: TakesNodes, Aggregate: Avg}},
}
