// Package remedy has the advice in the library's messages for which the command
// has a flag. The library names no flag; the command adds them.
package remedy

import "strings"

// The remedies, as the library words them.
const (
	BindPrefix     = "bind it to a namespace"
	BindSomePrefix = "bind a prefix to its namespace"
	ChooseBinding  = "choose one by binding"
	UseXQuery      = "XQuery (see store.Language)"
	NameEncoding   = "name the file's real encoding"
	DeclareEntity  = "give a DTD that declares it,"
	DeclareAll     = "give a DTD that declares them"
	DeclareText    = "give a DTD that declares its text"
	Redeclare      = "declare it in a DTD given apart"
	GivenDTD       = "the DTD that was given"
	ReadLeniently  = "lenient reading takes this (pass store.Lenient)"
	AntchfxFails   = "the antchfx engine cannot match"
)

// WithFlags rewords the remedies in a message for users of the command.
func WithFlags(message string) string {
	return strings.NewReplacer(
		BindPrefix, "bind it with --ns",
		BindSomePrefix, "bind a prefix with --ns",
		ChooseBinding, "choose with --ns",
		UseXQuery, "--lang xquery",
		NameEncoding, NameEncoding+" with --encoding",
		DeclareEntity, "give a DTD that declares it with --dtd,",
		DeclareAll, DeclareAll+" with --dtd",
		DeclareText, DeclareText+" with --dtd",
		Redeclare, "declare it with --dtd",
		GivenDTD, "the DTD given with --dtd",
		ReadLeniently, "lenient reading takes this (leave out --strict)",
		AntchfxFails, "--engine antchfx cannot match",
	).Replace(message)
}
