package fn

import (
	"github.com/xcask/xcask/query/internal/picture"
	"github.com/xcask/xcask/query/internal/xdm"
)

func (c *Context) formatted(s string) xdm.Sequence {
	c.Spend(len(s))
	return stringResult(s)
}

func fnFormatInteger(c *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() {
		return stringResult("")
	}
	return c.formatted(picture.Integer(args[0].First().Decimal(), textArg(args, 1)))
}

func fnFormatNumber(c *Context, args []xdm.Sequence) xdm.Sequence {
	name := xdm.TrimXMLSpace(textArg(args, 2))
	format, declared := c.prolog.DecimalFormats[name]
	switch {
	case !declared && name != "":
		xdm.Raise("FODF1280", "the query declares no decimal format named %s", xdm.Quote(name))
	case !declared:
		format = &picture.StandardFormat
	}
	return c.formatted(format.Format(args[0].First(), textArg(args, 1)))
}

func fnFormatMoment(c *Context, args []xdm.Sequence) xdm.Sequence {
	if len(args) != 2 && len(args) != 5 {
		xdm.Raise("XPST0017", "dates and times are formatted with 2 or 5 arguments, not %d", len(args))
	}
	if args[0].IsEmpty() {
		return args[0]
	}
	// The standard has a result say so if it is not in the language or calendar asked for.
	notes := ""
	if language := textArg(args, 2); language != "" && !IsLanguage(language, "en") {
		notes = "[Language: en]"
	}
	if calendar := textArg(args, 3); calendar != "" && calendar != "AD" && calendar != "ISO" && calendar != "CE" {
		notes += "[Calendar: AD]"
	}
	return c.formatted(notes + picture.Moment(args[0].First(), textArg(args, 1)))
}
