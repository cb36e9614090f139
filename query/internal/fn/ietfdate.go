package fn

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/xcask/xcask/query/internal/xdm"
)

// compileIETFDate returns the grammar of parse-ietf-date(), for text in small
// letters and with single spaces. time.Parse would need a layout for each variant.
func compileIETFDate() *regexp.Regexp {
	const (
		weekday   = `(?:(?:mon|tue|wed|thu|fri|sat|sun|(?:mon|tues|wednes|thurs|fri|satur|sun)day),? )?`
		separator = `(?: | ?- ?)`
		day       = `(?P<day>\d\d?)`
		month     = `(?P<month>[a-z]{3})`
		year      = `(?P<year>\d\d|\d{4})`
		zoneName  = `(?:utc?|gmt|[ecmp][sd]t)`
		zone      = `(?P<zone>` + zoneName + `)|(?P<sign>[-+])(?P<east>\d\d??):?(?P<eastMinutes>\d\d)?(?: ?\( ?` + zoneName + ` ?\))?`
		clock     = `(?P<hours>\d\d?):(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:\.\d+)?))?(?: ?(?:` + zone + `))?`
	)
	return regexp.MustCompile(`^` + weekday + `(?:` + day + separator + month + separator + year + ` ` + clock +
		`|` + month + separator + day + ` ` + clock + ` ` + year + `)$`)
}

func fnParseIETFDate(c *Context, args []xdm.Sequence) xdm.Sequence {
	if args[0].IsEmpty() {
		return args[0]
	}
	if c.ietfDate == nil {
		c.ietfDate = compileIETFDate()
	}
	parts := make(map[string]string)
	for i, part := range c.ietfDate.FindStringSubmatch(strings.ToLower(xdm.CollapseXMLSpace(textArg(args, 0)))) {
		if part != "" {
			parts[c.ietfDate.SubexpNames()[i]] = part
		}
	}
	if len(parts["year"]) == 2 {
		parts["year"] = "19" + parts["year"]
	}
	if west := slices.Index([]string{"edt", "est", "cdt", "cst", "mdt", "mst", "pdt", "pst"}, parts["zone"]); west >= 0 {
		parts["sign"], parts["east"] = "-", fmt.Sprint(4+(west+1)/2)
	}
	month := 1 + slices.Index(strings.Fields("jan feb mar apr may jun jul aug sep oct nov dec"), parts["month"])
	it := xdm.TryCast(xdm.NewString(fmt.Sprintf("%s-%02d-%02sT%02s:%s:%02s%s%02s:%02s", parts["year"], month, parts["day"],
		parts["hours"], parts["minutes"], parts["seconds"], cmp.Or(parts["sign"], "+"), parts["east"], parts["eastMinutes"])), xdm.XSDateTime)
	if it.IsAbsent() {
		xdm.Raise("FORG0010", `%s is not a date such as "Sat, 2 Mar 2024 15:04:05 GMT"`, xdm.Quote(textArg(args, 0)))
	}
	return xdm.One(it)
}
