package xqtest

// eagerness says in how many eighths of the cases a variable stands for a symbol, if one can.
var eagerness = map[string]int{"node": 8, "atom": 8, "nodes": 5, "numbers": 4, "number": 4, "string": 4}

// recursive has the symbols that spend the budget. Once it is gone, they take their first rule.
var recursive = map[string]bool{
	"flwor": true, "items": true, "nodes": true, "predicate": true, "test": true, "string": true, "number": true, "numbers": true,
}

// grammar lists what each symbol may become. It aims at what the optimizer rewrites:
// predicates on paths, joins, groups with aggregates, and sorts with limits.
var grammar = map[string][]string{
	"query": {
		"‹items›", "‹flwor›", "‹flwor›", "‹flwor›", "‹flwor›", "‹nodes›", "‹number›", "‹test›", "<o>{‹flwor›}</o>",
		"collection() ! (‹items›)", "doc('0.xml') ! (‹flwor›)", "collection()/(‹nodes›)",
		"declare variable ‹$nodes› := ‹nodes›; ‹;›‹flwor›", "declare variable ‹$string› := ‹string›; ‹;›‹flwor›",
		"declare function local:f($p, $q) { $p ! (‹items›, //a[@k = $q]/@i) }; for ‹$node› in ‹all› ‹;›return local:f(‹node›, ‹string›)",
		"declare function local:f($p, $q) { $p[‹text› ‹general› $q]/@i }; let $all := ‹all› for ‹$node› in ‹all› ‹;›return local:f(if (‹test›) then $all else ‹nodes›, ‹string›)",
		"declare function local:f($p, $d) { for ‹$node› in $p/* ‹;›where $d < 3 return (‹$›/@i + $d, local:f(‹$›, $d + 1), ‹$› ! ‹value›) ‹end›}; local:f(‹nodes›, 0)",
	},
	"flwor": {
		"for ‹$node› in ‹all› ‹;›return ‹value›", "for ‹$node› in ‹nodes› ‹;›where ‹test› return ‹items›",
		"for ‹$node› at ‹$number› in ‹nodes› ‹;›where ‹test› return ‹items›",
		"for ‹$node› in ‹all› ‹;›let ‹$nodes› := ‹nodes› ‹;›where ‹test› return ‹items›",
		"for ‹$node› in ‹all› ‹;›let ‹$string› := ‹string› ‹;›where ‹test› and ‹test› return ‹items›",
		"let ‹$nodes› := ‹nodes› ‹;›let ‹$number› := ‹number› ‹;›return ‹flwor›",
		"for ‹$node› allowing empty in ‹nodes› ‹;›where ‹test› return (0, ‹items›)",
		"for ‹$node› in ‹all›‹;›, ‹$node› in ‹all› ‹;›where ‹join› return ‹items›",
		"for ‹$node› in ‹all›‹;›, ‹$node› in ‹all› ‹;›where ‹test› and ‹join› and ‹join› return ‹value›",
		"for ‹$node› in ‹all› ‹;›return ‹aggregate›(for ‹$node› in ‹all› ‹;›where ‹join› return ‹node›/@i)",
		"for ‹$node› in ‹all› ‹;›return ‹all›[‹field› ‹general› ‹$›/‹field›]/@i",
		"for ‹$number› in ‹numbers› ‹;›return ‹all›[‹digits› ‹general› ‹$›]/@i",
		"for ‹$string› in distinct-values(‹all›/‹text›) ‹;›return count(‹all›[‹text› = ‹$›])", "‹sorted›", "(‹sorted›)[‹position›]",
		"subsequence(‹sorted›, ‹small›, ‹small›)", "head(‹sorted›)",
		"for ‹$node› in ‹all› ‹;›order by ‹order› count ‹$number› ‹;›where ‹$› ‹general› ‹small› return ‹value›",
		"for ‹$node› in ‹nodes› ‹;›count ‹$number› ‹;›where ‹test› return ‹items›",
		"for ‹$node› in ‹all› ‹;›group by ‹$atom› := ‹key› ‹group›‹;›return (‹$›, ‹folded›, ‹folded›)",
		"for ‹$node› in ‹nodes› ‹;›let ‹$number› := ‹number› ‹;›group by ‹$atom› := ‹key›, ‹$atom› := ‹key› ‹group›‹;›where ‹folded› > 1 order by ‹folded› return (‹$›, ‹folded›, ‹items›)",
		"for ‹$node› in ‹all›‹;›, ‹$node› in ‹nodes› ‹;›where ‹test› group by ‹$atom› := ‹key› ‹group›‹;›return <g k='{‹$›}'>{‹folded›}</g>",
		"for ‹$node› in ‹all› ‹;›group by ‹$atom› := ‹key› ‹group›‹;›return if (count(‹nodes›) > 2) then ‹folded› else ‹flwor›",
	},
	"sorted": {
		"for ‹$node› in ‹all› ‹;›order by ‹order› return ‹value›",
		"for ‹$node› in ‹nodes› ‹;›where ‹test› order by ‹order›, ‹order› return ‹$›",
		"for ‹$node› in ‹all› ‹;›order by ‹order› return ‹items›",
	},
	"order": {"‹key›", "‹key› descending", "‹key› empty greatest", "‹key› descending empty least"},
	"key": {
		"‹node›/@k", "‹node›/@i", "‹node›/k[1]", "‹string›", "‹number›", "‹node›/@n/number()", "xs:integer(‹node›/@i)",
		"exists(‹node›/n)",
	},
	"folded": {
		"count(‹nodes›)", "count(‹nodes›)", "count(‹nodes›/‹step›)", "‹aggregate›(‹nodes›/‹digits›)", "‹aggregate›(‹numbers›)",
		"count(distinct-values(‹nodes›/‹text›))", "‹aggregate›(‹nodes› ! string-length(@k))",
		"sum(for ‹$node› in ‹nodes› ‹;›return ‹number›)", "count(‹nodes›[‹predicate›])", "sum(‹nodes›/@j)",
	},
	"items": {
		"‹value›", "‹value›", "‹nodes›", "‹numbers›", "(‹flwor›)", "(‹items›, ‹items›)", "(if (‹test›) then ‹items› else ‹items›)",
		"‹nodes›/‹field›", "‹nodes› ! ‹value›", "‹nodes›/string(@k)", "distinct-values(‹nodes›/‹field›)", "reverse(‹items›)",
		"(‹items›)[‹position›]", "data(‹nodes›)", "<e n='{‹items›}'>{‹nodes›}</e>", "tail(‹items›)",
		"(try { xs:double(‹node›/@j) } catch * { 'caught' })",
		"(switch (‹string›) case 'x' return ‹items› default return ‹value›)",
		"(typeswitch (‹items›) case ‹$nodes› as element()+ ‹;›return ‹$›/@i default return 0)",
	},
	"value": {"‹node›/@i/string()", "‹node›", "‹string›", "‹number›", "‹test›", "‹node›/‹field›", "<v>{‹string›}</v>"},
	"all": {
		"//a", "//a", "//b", "/r/*", "/r/a", "//*[@i]", "//*:a", "//p:a", "collection()//a", "collection()/r/*", "doc('0.xml')//b",
		"//a/*[@k]",
	},
	"nodes": {
		"‹all›", "‹all›", "‹all›[‹predicate›]", "‹all›[‹predicate›][‹predicate›]", "‹node›/‹step›", "‹node›/‹step›",
		"‹node›/‹step›[‹predicate›]", "‹nodes›/‹step›", "‹nodes›/‹step›[‹predicate›]", "(‹nodes›)[‹predicate›]", "‹nodes›//‹name›",
		"(‹nodes› | ‹nodes›)", "(‹nodes› except ‹nodes›)", "(‹nodes› intersect ‹nodes›)", "(‹nodes›, ‹nodes›)", "reverse(‹nodes›)",
		"‹nodes›/(‹step›, ‹step›)", "‹nodes›/(‹step› | ‹step›)[‹position›]", "(‹nodes› ! ‹step›)",
		"(for ‹$node› in ‹nodes› ‹;›where ‹test› return ‹$›)", "document { <r>{‹all›}</r> }/r/‹step›", "‹node›/(//b)",
		"subsequence(‹nodes›, ‹small›, ‹small›)", "‹nodes›/(if (‹predicate›) then . else ..)",
		"//‹name›[‹predicate›][‹small›]", "‹nodes›/‹step›[‹predicate›][‹position›]",
	},
	"node": {".", ".", ".", "(‹all›)[‹small›]"},
	"step": {
		"‹name›", "‹name›", "‹name›", "*", "..", ".", "descendant::‹name›", "ancestor::*", "ancestor-or-self::a",
		"following-sibling::*", "preceding-sibling::‹name›", "following::b", "preceding::a", "self::a", "node()", "text()",
	},
	"name":   {"a", "b", "k", "n", "*"},
	"field":  {"‹text›", "‹digits›", "@j"},
	"text":   {"@k", "@k", "k", "k[1]", "k/text()", ".//k", "../@k", "*/@k"},
	"digits": {"@n", "@n", "@i", "n", "n[1]", ".//n", "*/@n"},
	"predicate": {
		"‹text› = 'x'", "‹position›", "‹position›", "‹test›", "‹test›", "‹field›", "not(‹field›)", "‹text› ‹general› ‹string›",
		"‹digits› ‹general› ‹number›", "‹small› ‹general› ‹digits›", "‹digits› ‹general› ‹small›", "@n ‹single› ‹small›",
		"@k ‹single› ‹string›", "‹text› = ('x', 'é', $key)", "‹digits› = (1, 2.5, 1e1)", "‹text› = ‹nodes›/‹text›",
		"contains(@k, 'x')", "starts-with(k[1], ‹string›)", "(‹predicate›) and (‹predicate›)", "(‹predicate›) or (‹predicate›)",
		"count(‹step›) ‹general› ‹small›", "‹step›[‹predicate›]",
		"@j[. castable as xs:date][xs:date(.) ‹general› xs:date('2024-01-01')]", "@j castable as xs:double and @j > 2",
		"string-length(@k) - 1", "normalize-space(@k) = name()", "@k ‹general› ../@k", "contains(k, 'x')", "k eq 'x'",
		"n ‹single› ‹small›", "not(starts-with(string(exactly-one(‹text›)), 'y'))", "‹field› = (1, 2, 3, 4, 5.5, 10)",
	},
	"position": {
		"‹small›", "1", "last()", "last() - 1", "position() ‹general› ‹small›", "position() = (1 to ‹small›)", "position() mod 2 = 0",
		"position() < last()", "‹number›", "1.5",
	},
	"join": {
		"‹node›/‹text› = ‹node›/‹text›", "‹node›/‹field› ‹general› ‹node›/‹field›", "‹node›/@k ‹single› ‹node›/@k",
		"‹node›/‹digits› ‹general› ‹number›", "‹node›/‹text› = ‹string›", "‹number› ‹single› ‹number›",
	},
	"test": {
		"(‹node›/@i > 1)", "(‹join›)", "(‹join›)", "exists(‹nodes›)", "empty(‹items›)", "not(‹test›)", "(‹test› and ‹test›)",
		"(‹test› or ‹test›)", "boolean(‹node›[‹predicate›])", "(‹node› is ‹node›)", "(‹node› << ‹node›)",
		"(some ‹$node› in ‹nodes› ‹;›satisfies ‹test›)", "(every ‹$node› in ‹node›/‹step› ‹;›satisfies ‹test›)",
		"(‹numbers› ‹general› ‹numbers›)", "(‹node›/‹digits› ‹general› ‹small›)",
		"(‹node›/@j castable as xs:double and ‹node›/@i < 4)", "matches(‹string›, '^x|y$')", "(‹node›/‹text› = $key)",
	},
	"string": {
		"string(‹node›/@k)", "'x'", "'y'", "''", "$key", "name(‹node›)", "string(‹node›)", "normalize-space(‹node›/k[1])",
		"(‹string› || ‹number›)", "string-join(‹items›, ',')", "upper-case(‹string›)", "string(‹atom›)",
	},
	"atom": {"'x'", "2"},
	"number": {
		"‹small›", "count(‹nodes›)", "count(‹items›)", "number(‹node›/@n)", "number(‹node›/@j)", "xs:integer(‹node›/@i)",
		"(‹number› + ‹number›)", "(‹number› div 2)", "‹aggregate›(‹numbers›)", "string-length(‹string›)", "xs:float(‹number›)",
	},
	"numbers": {
		"(1 to ‹small›)", "‹nodes›/‹digits›/number()", "(‹nodes›/@i ! xs:decimal(.))", "(‹number›, ‹number›)",
		"(for ‹$node› in ‹nodes› ‹;›return ‹number›)", "distinct-values(‹numbers›)",
	},
	"small":     {"1", "2", "2", "3", "5", "0", "10"},
	"aggregate": {"sum", "min", "max", "avg", "count"},
	"general":   {"=", "=", "=", "!=", "<", "<=", ">", ">="},
	"single":    {"eq", "eq", "ne", "lt", "le", "gt", "ge"},
}
