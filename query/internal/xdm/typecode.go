package xdm

// A TypeCode is the type of an item: a node, or one of XML Schema's atomic types.
type TypeCode uint8

// The types. Those that are derived from one primitive type follow it.
const (
	XSAbsent TypeCode = iota // of the zero Item
	XSNode
	XSUntypedAtomic
	XSAnyURI
	XSString
	XSNormalizedString
	XSToken
	XSLanguage
	XSNMToken
	XSName
	XSNCName
	XSID
	XSIDRef
	XSEntity
	XSDouble
	XSFloat
	XSDecimal
	XSInteger
	XSNonPositiveInteger
	XSNegativeInteger
	XSLong
	XSInt
	XSShort
	XSByte
	XSNonNegativeInteger
	XSPositiveInteger
	XSUnsignedLong
	XSUnsignedInt
	XSUnsignedShort
	XSUnsignedByte
	XSBoolean
	XSDateTime
	XSDateTimeStamp
	XSDate
	XSTime
	XSGYearMonth
	XSGYear
	XSGMonthDay
	XSGMonth
	XSGDay
	XSDuration
	XSYearMonthDuration
	XSDayTimeDuration
	XSQName
	XSHexBinary
	XSBase64Binary

	// No item has one of the rest as its own type.

	XSNotation
	XSNumeric
	XSAnyAtomic
	XSItem
)

var typeTable = [...]struct {
	name string
	base TypeCode
}{
	XSAbsent:             {"empty-sequence()", XSAbsent},
	XSNode:               {"node()", XSItem},
	XSUntypedAtomic:      {"untypedAtomic", XSAnyAtomic},
	XSAnyURI:             {"anyURI", XSAnyAtomic},
	XSString:             {"string", XSAnyAtomic},
	XSNormalizedString:   {"normalizedString", XSString},
	XSToken:              {"token", XSNormalizedString},
	XSLanguage:           {"language", XSToken},
	XSNMToken:            {"NMTOKEN", XSToken},
	XSName:               {"Name", XSToken},
	XSNCName:             {"NCName", XSName},
	XSID:                 {"ID", XSNCName},
	XSIDRef:              {"IDREF", XSNCName},
	XSEntity:             {"ENTITY", XSNCName},
	XSDouble:             {"double", XSNumeric},
	XSFloat:              {"float", XSNumeric},
	XSDecimal:            {"decimal", XSNumeric},
	XSInteger:            {"integer", XSDecimal},
	XSNonPositiveInteger: {"nonPositiveInteger", XSInteger},
	XSNegativeInteger:    {"negativeInteger", XSNonPositiveInteger},
	XSLong:               {"long", XSInteger},
	XSInt:                {"int", XSLong},
	XSShort:              {"short", XSInt},
	XSByte:               {"byte", XSShort},
	XSNonNegativeInteger: {"nonNegativeInteger", XSInteger},
	XSPositiveInteger:    {"positiveInteger", XSNonNegativeInteger},
	XSUnsignedLong:       {"unsignedLong", XSNonNegativeInteger},
	XSUnsignedInt:        {"unsignedInt", XSUnsignedLong},
	XSUnsignedShort:      {"unsignedShort", XSUnsignedInt},
	XSUnsignedByte:       {"unsignedByte", XSUnsignedShort},
	XSBoolean:            {"boolean", XSAnyAtomic},
	XSDateTime:           {"dateTime", XSAnyAtomic},
	XSDateTimeStamp:      {"dateTimeStamp", XSDateTime},
	XSDate:               {"date", XSAnyAtomic},
	XSTime:               {"time", XSAnyAtomic},
	XSGYearMonth:         {"gYearMonth", XSAnyAtomic},
	XSGYear:              {"gYear", XSAnyAtomic},
	XSGMonthDay:          {"gMonthDay", XSAnyAtomic},
	XSGMonth:             {"gMonth", XSAnyAtomic},
	XSGDay:               {"gDay", XSAnyAtomic},
	XSDuration:           {"duration", XSAnyAtomic},
	XSYearMonthDuration:  {"yearMonthDuration", XSDuration},
	XSDayTimeDuration:    {"dayTimeDuration", XSDuration},
	XSQName:              {"QName", XSAnyAtomic},
	XSHexBinary:          {"hexBinary", XSAnyAtomic},
	XSBase64Binary:       {"base64Binary", XSAnyAtomic},
	XSNotation:           {"NOTATION", XSAnyAtomic},
	XSNumeric:            {"numeric", XSAnyAtomic},
	XSAnyAtomic:          {"anyAtomicType", XSItem},
	XSItem:               {"item()", XSAbsent},
}

// TypeNamed returns the atomic type with a local name in XML Schema's namespace.
func TypeNamed(local string) (TypeCode, bool) {
	for t := XSUntypedAtomic; t <= XSAnyAtomic; t++ {
		if typeTable[t].name == local {
			return t, true
		}
	}
	return XSAbsent, false
}

// String returns the type as a query spells it.
func (t TypeCode) String() string {
	if !t.IsAtomic() {
		return typeTable[t].name
	}
	return "xs:" + typeTable[t].name
}

// Is reports whether t is super or is derived from it.
func (t TypeCode) Is(super TypeCode) bool {
	for ; t != XSAbsent; t = typeTable[t].base {
		if t == super {
			return true
		}
	}
	return false
}

// Primitive returns the type that t is derived from and that is derived from none.
func (t TypeCode) Primitive() TypeCode {
	for t.IsAtomic() && typeTable[t].base < XSNotation {
		t = typeTable[t].base
	}
	return t
}

// IsAtomic reports whether t is a type of atoms.
func (t TypeCode) IsAtomic() bool { return XSUntypedAtomic <= t && t <= XSAnyAtomic }

// IsAbstract reports whether nothing can be cast to t. xs:numeric is not: it is a union.
func (t TypeCode) IsAbstract() bool { return t >= XSNotation && t != XSNumeric }

// IsText reports whether atoms of type t compare as strings.
func (t TypeCode) IsText() bool { return XSUntypedAtomic <= t && t <= XSEntity }

// IsNumeric reports whether t is a type of numbers.
func (t TypeCode) IsNumeric() bool { return XSDouble <= t && t <= XSUnsignedByte || t == XSNumeric }

// IsDecimal reports whether t is xs:decimal or one of the integer types.
func (t TypeCode) IsDecimal() bool { return XSDecimal <= t && t <= XSUnsignedByte }

// IsInteger reports whether t is xs:integer or derived from it.
func (t TypeCode) IsInteger() bool { return XSInteger <= t && t <= XSUnsignedByte }

func (t TypeCode) isFloating() bool { return t == XSDouble || t == XSFloat }
func (t TypeCode) isMoment() bool   { return XSDateTime <= t && t <= XSGDay }
func (t TypeCode) isDuration() bool { return XSDuration <= t && t <= XSDayTimeDuration }
func (t TypeCode) isBinary() bool   { return t == XSHexBinary || t == XSBase64Binary }
