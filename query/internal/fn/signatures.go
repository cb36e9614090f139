package fn

import "github.com/xcask/xcask/query/internal/xdm"

type types = []xdm.SequenceType

// The types in the signatures of the table. One that is "maybe" or "many" may be empty.
var (
	oneAtom       = xdm.SequenceType{Item: xdm.XSAnyAtomic}
	manyAtoms     = xdm.SequenceType{Item: xdm.XSAnyAtomic, Occurs: xdm.ZeroOrMore}
	maybeAtom     = xdm.SequenceType{Item: xdm.XSAnyAtomic, Occurs: xdm.ZeroOrOne}
	oneBoolean    = xdm.SequenceType{Item: xdm.XSBoolean}
	maybeBoolean  = xdm.SequenceType{Item: xdm.XSBoolean, Occurs: xdm.ZeroOrOne}
	oneDate       = xdm.SequenceType{Item: xdm.XSDate}
	maybeDate     = xdm.SequenceType{Item: xdm.XSDate, Occurs: xdm.ZeroOrOne}
	oneDateTime   = xdm.SequenceType{Item: xdm.XSDateTime}
	maybeDateTime = xdm.SequenceType{Item: xdm.XSDateTime, Occurs: xdm.ZeroOrOne}
	oneDayTime    = xdm.SequenceType{Item: xdm.XSDayTimeDuration}
	maybeDayTime  = xdm.SequenceType{Item: xdm.XSDayTimeDuration, Occurs: xdm.ZeroOrOne}
	maybeDecimal  = xdm.SequenceType{Item: xdm.XSDecimal, Occurs: xdm.ZeroOrOne}
	manyDocuments = xdm.SequenceType{Item: xdm.XSNode, Occurs: xdm.ZeroOrMore, Node: &anyDocument}
	maybeDocument = xdm.SequenceType{Item: xdm.XSNode, Occurs: xdm.ZeroOrOne, Node: &anyDocument}
	oneDouble     = xdm.SequenceType{Item: xdm.XSDouble}
	maybeDouble   = xdm.SequenceType{Item: xdm.XSDouble, Occurs: xdm.ZeroOrOne}
	maybeDuration = xdm.SequenceType{Item: xdm.XSDuration, Occurs: xdm.ZeroOrOne}
	oneElement    = xdm.SequenceType{Item: xdm.XSNode, Node: &anyElement}
	manyElements  = xdm.SequenceType{Item: xdm.XSNode, Occurs: xdm.ZeroOrMore, Node: &anyElement}
	oneInteger    = xdm.SequenceType{Item: xdm.XSInteger}
	manyIntegers  = xdm.SequenceType{Item: xdm.XSInteger, Occurs: xdm.ZeroOrMore}
	maybeInteger  = xdm.SequenceType{Item: xdm.XSInteger, Occurs: xdm.ZeroOrOne}
	oneItem       = xdm.SequenceType{Item: xdm.XSItem}
	manyItems     = xdm.SequenceType{Item: xdm.XSItem, Occurs: xdm.ZeroOrMore}
	someItems     = xdm.SequenceType{Item: xdm.XSItem, Occurs: xdm.OneOrMore}
	maybeItem     = xdm.SequenceType{Item: xdm.XSItem, Occurs: xdm.ZeroOrOne}
	oneName       = xdm.SequenceType{Item: xdm.XSQName}
	maybeName     = xdm.SequenceType{Item: xdm.XSQName, Occurs: xdm.ZeroOrOne}
	oneNode       = xdm.SequenceType{Item: xdm.XSNode}
	manyNodes     = xdm.SequenceType{Item: xdm.XSNode, Occurs: xdm.ZeroOrMore}
	maybeNode     = xdm.SequenceType{Item: xdm.XSNode, Occurs: xdm.ZeroOrOne}
	oneNumber     = xdm.SequenceType{Item: xdm.XSNumeric}
	maybeNumber   = xdm.SequenceType{Item: xdm.XSNumeric, Occurs: xdm.ZeroOrOne}
	oneString     = xdm.SequenceType{Item: xdm.XSString}
	manyStrings   = xdm.SequenceType{Item: xdm.XSString, Occurs: xdm.ZeroOrMore}
	maybeString   = xdm.SequenceType{Item: xdm.XSString, Occurs: xdm.ZeroOrOne}
	oneTime       = xdm.SequenceType{Item: xdm.XSTime}
	maybeTime     = xdm.SequenceType{Item: xdm.XSTime, Occurs: xdm.ZeroOrOne}
	oneURI        = xdm.SequenceType{Item: xdm.XSAnyURI}
	manyURIs      = xdm.SequenceType{Item: xdm.XSAnyURI, Occurs: xdm.ZeroOrMore}
	maybeURI      = xdm.SequenceType{Item: xdm.XSAnyURI, Occurs: xdm.ZeroOrOne}

	anyElement  = xdm.NodeTest{Kind: xdm.ElementNode, AnyURI: true, AnyLocal: true}
	anyDocument = xdm.NodeTest{Kind: xdm.DocumentNode, AnyURI: true, AnyLocal: true}
)
