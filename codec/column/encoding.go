package column

// An encoding is the tag that a stored column begins with. The numbers are
// stored, and never reused. Each format is given in the file that writes it,
// where a field comes from the meta stream unless it names another.
type encoding uint8

const (
	encPlain      encoding = 0
	encSized      encoding = 1
	encConstant   encoding = 2
	encDictionary encoding = 3
	encSorted     encoding = 4
	encDecimal    encoding = 5
	encTemplate   encoding = 6
	encHex        encoding = 7
	encAffix      encoding = 8
	encFront      encoding = 9
	encSplit      encoding = 10
	encCopy       encoding = 11
	encDerived    encoding = 12
	encKeyed      encoding = 13
	encFollow     encoding = 14
	encSlice      encoding = 15
	encPair       encoding = 16
	encList       encoding = 17
)

var encodingNames = [...]string{
	encPlain: "plain", encSized: "sized", encConstant: "constant",
	encDictionary: "dictionary", encSorted: "sorted", encDecimal: "decimal", encTemplate: "template",
	encHex: "hex", encAffix: "affix", encFront: "front", encSplit: "split",
	encCopy: "copy", encDerived: "derived", encKeyed: "keyed", encFollow: "follow", encSlice: "slice",
	encPair: "pair", encList: "list",
}

// AllEncodings names every encoding that this version writes and reads.
func AllEncodings() []string { return (^encodingSet(0)).names() }

type encodingSet uint32

func (s encodingSet) names() []string {
	var names []string
	for tag, name := range encodingNames {
		if s>>tag&1 != 0 {
			names = append(names, name)
		}
	}
	return names
}

// A chunk is spread over streams, so that a codec sees like data together.
const (
	Meta    = 0 // counts, tags and parameters
	Text    = 1
	Ints    = 2
	Noise   = 3 // what no codec can shrink
	streams = 4
)

// Streams holds the bytes of some chunks, indexed by [Meta] and the like.
type Streams [streams][]byte

// Limits of a chunk.
const (
	MaxValues = 1 << 16
	// MaxBytes bounds the total length of a chunk's values, if it has several.
	MaxBytes = 4 << 20

	maxNesting    = 24 // of columns in columns, and of integers in integers
	maxGeneration = 6
	// maxBuilt bounds the text that decoding builds: derived, pair, affix, front and list
	// columns may each build all the values once.
	maxBuilt = 4 * MaxBytes
)
