package inputs

import (
	"path"
	"slices"
	"strings"
)

// xmlSuffixes are what a directory or an archive is searched for.
const xmlSuffixes = " .xml .atom .csproj .dae .dbk .dita .ditamap .docbook .fb2 .fodp .fods .fodt .gexf .gir .glade .gml" +
	" .gpx .graphml .kml .mathml .mml .musicxml .ncx .nuspec .nxml .opf .opml .osc .osm .owl .plist .pom .rdf .resx .rng" +
	" .rss .sbml .sch .svg .svgz .tbx .tcx .tei .tmx .ttml .ui .vbproj .vcxproj .wsdl .xaml .xbrl .xhtml .xlf .xliff .xmi .xmp" +
	" .xsd .xsl .xslt .xspf .xul "

func hasXMLSuffix(name string) bool {
	suffix := strings.ToLower(path.Ext(trimPacking(name)))
	// macOS keeps the attributes of a.xml in ._a.xml.
	return strings.Contains(xmlSuffixes, " "+suffix+" ") && !strings.HasPrefix(path.Base(name), "._")
}

func isIncluded(globs []string, name string) bool {
	return slices.ContainsFunc(globs, func(glob string) bool {
		return matches(glob, name) || matches(glob, trimPacking(name))
	})
}

// matches tries a glob on a path and on its base name. As for names in the
// store, "*" spans slashes and "**/" may stand for no directory.
func matches(glob, name string) bool {
	flat := func(text string) string { return strings.ReplaceAll(text, "/", "\x00") }
	for _, form := range []string{glob, strings.ReplaceAll(glob, "**/", "")} {
		whole, _ := path.Match(flat(form), flat(name))
		if base, _ := path.Match(form, path.Base(name)); whole || base {
			return true
		}
	}
	return false
}
