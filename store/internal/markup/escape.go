package markup

// A parser would turn a bare carriage return into a line feed, and in an
// attribute all three kinds of white space into a space.
var (
	textEscapes      = [256]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;"}
	attributeEscapes = [256]string{'&': "&amp;", '<': "&lt;", '>': "&gt;", '\r': "&#13;", '"': "&quot;", '\n': "&#10;", '\t': "&#9;"}
)

func appendEscaped(dst []byte, value string, escapes *[256]string) []byte {
	start := 0
	for i := range len(value) {
		if escape := escapes[value[i]]; escape != "" {
			dst = append(append(dst, value[start:i]...), escape...)
			start = i + 1
		}
	}
	return append(dst, value[start:]...)
}

// AppendValue appends what follows the name of an attribute.
func AppendValue(dst []byte, value string) []byte {
	return append(appendEscaped(append(dst, `="`...), value, &attributeEscapes), '"')
}

// AppendText appends text, escaped for the content of an element. Control characters
// stay as they are; see [Parseable] and [WithReferences].
func AppendText(dst []byte, text string) []byte { return appendEscaped(dst, text, &textEscapes) }
