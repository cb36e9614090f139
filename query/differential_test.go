package query

import (
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/xcask/xcask/codec/structure"
	"github.com/xcask/xcask/codec/xmltext/xmltest"
	"github.com/xcask/xcask/query/xpathtest"
)

var (
	firstSeed = flag.Uint64("seed", 0, "first seed of the random tests")
	seedCount = flag.Uint64("seeds", 60, "number of seeds of the random tests")
)

func endSeed() uint64 {
	if testing.Short() {
		return *firstSeed + *seedCount/6
	}
	return *firstSeed + *seedCount
}

// A trial is one random query on random documents.
type trial struct {
	*testing.T
	r            *rand.Rand
	texts        []string
	src          *memorySource
	docs         []int32
	fast, simple *Program
}

// eachTrial makes the documents small enough for the simple evaluator to finish any query.
func eachTrial(t *testing.T, queries int, test func(*trial)) {
	for seed := *firstSeed; seed < endSeed(); seed++ {
		tr := &trial{T: t, r: rand.New(rand.NewPCG(seed, 1))}
		for count := []int{1, 1, 2, 3, 5}[tr.r.IntN(5)]; len(tr.texts) < count; {
			if text := xmltest.Document(tr.r); len(text) < 2400/count {
				tr.texts = append(tr.texts, string(text))
			}
		}
		tr.src = newSource(t, []int{1, 3, 1000}[tr.r.IntN(3)], tr.texts...)
		for range queries {
			tr.chooseQuery()
			if test(tr); t.Failed() {
				t.Fatalf("seed %d, documents %v, small %d: %s", seed, tr.docs, tr.fast.small, tr.fast.query.Text)
			}
		}
	}
}

func (t *trial) chooseQuery() {
	if t.docs = t.src.all(); t.r.IntN(2) == 0 {
		t.r.Shuffle(len(t.docs), func(i, j int) { t.docs[i], t.docs[j] = t.docs[j], t.docs[i] })
		if t.docs = t.docs[:1+t.r.IntN(len(t.docs))]; t.r.IntN(2) == 0 {
			slices.Sort(t.docs)
		}
	}
	var o Options
	if t.r.IntN(3) == 0 {
		o.Namespaces = map[string]string{"p": xmltest.NamespaceQ}
	}
	t.fast = mustCompile(t, xpathtest.Expr(t.r), o)
	t.fast.small = []int{1, 1, 2, 32}[t.r.IntN(4)]
	o.Simple = true
	t.simple = mustCompile(t, t.fast.query.Text, o)
}

func (t *trial) limit() int { return []int{0, 0, 0, 1, 2, 7}[t.r.IntN(6)] }

// exactly tells apart any two values that a query could.
func exactly(v Value) string {
	return fmt.Sprintf("%s %q %v", v.Type(), v.String(), v.Type() == NumberType && v.Number() == 0 && math.Signbit(v.Number()))
}

func outcome(r *Result) string {
	var scalars []string
	for _, v := range r.scalars {
		scalars = append(scalars, exactly(v))
	}
	return fmt.Sprint(r.Count(), nodesOf(r), scalars)
}

func TestFastAgreesWithSimple(t *testing.T) {
	eachTrial(t, 100, func(t *trial) {
		limit := t.limit()
		got, want := outcome(mustRun(t, t.fast, t.src, t.docs, limit)), outcome(mustRun(t, t.simple, t.src, t.docs, limit))
		if got != want {
			t.Errorf("limit %d\n got %s\nwant %s", limit, got, want)
		}
	})
}

func TestEvaluatorAgreesWithSimple(t *testing.T) {
	everything := mustCompile(t, "/ | //node() | //@* | /*/namespace::*", Options{})
	elements := mustCompile(t, "//*[not(@k)]", Options{})
	eachTrial(t, 10, func(t *trial) {
		contexts := nodesOf(mustRun(t, everything, t.src, t.docs, 0))
		fast, simple := t.fast.At(t.Context(), t.src, t.docs), t.simple.At(t.Context(), t.src, t.docs)
		if expected := t.r.IntN(3); expected > 0 {
			fast.Expect(mustRun(t, []*Program{everything, elements}[expected-1], t.src, t.docs, 0))
		}
		for range 20 {
			n := contexts[t.r.IntN(len(contexts))]
			value, nodes, err := fast.Eval(n.Node)
			got := fmt.Sprint(exactly(value), nodes, err, fast.DocumentOf(n.Node))
			value, nodes, err = simple.Eval(n.Node)
			if want := fmt.Sprint(exactly(value), nodes, err, n.doc); got != want {
				t.Errorf("at %v\n got %s\nwant %s", n, got, want)
			}
		}
	})
}

func TestTouchesNamesEveryRead(t *testing.T) {
	eachTrial(t, 100, func(t *trial) {
		// Adding documents keeps the numbers of paths, as in a union of summaries.
		summaries := []*structure.Summary{t.src.summary}
		if t.r.IntN(20) == 0 {
			summaries = append(summaries, newSource(t, 1000, append(slices.Clone(t.texts), string(xmltest.Document(t.r)))...).summary)
		}
		output := t.r.IntN(2) == 0
		clear(t.src.read)
		for _, n := range nodesOf(mustRun(t, t.fast, t.src, t.docs, t.limit())) {
			if output && NodeKind(t.src, n.Node) == structure.Element {
				Namespaces(t.src, n.Node)
			}
			if output {
				AppendStringValue(nil, t.src, n.Node)
			}
		}
		for _, s := range summaries {
			unnamed := slices.Clone(t.src.read)
			for _, touch := range t.fast.Touches(s, output) {
				if int(touch.Path) < len(unnamed) {
					unnamed[touch.Path] = false
				}
			}
			if p := slices.Index(unnamed, true); p >= 0 {
				t.Errorf("read %s, which Touches(output %v) does not name", s.Name(structure.PathID(p)), output)
			}
		}
	})
}

func TestSummaryNeverDeniesAMatch(t *testing.T) {
	eachTrial(t, 30, func(t *trial) {
		if t.fast.Hint(t.src.summary); mustRun(t, t.fast, t.src, t.docs, 0).Count() > 0 && !t.fast.CanMatch(t.src.summary) {
			t.Error("CanMatch is false, but the query selects nodes")
		}
	})
}

// FuzzEvaluate checks that whatever compiles can be analysed, and means the same to both evaluators.
func FuzzEvaluate(f *testing.F) {
	r := rand.New(rand.NewPCG(1, 4))
	src := newSource(f, 3, plainDocument(r), `<a xmlns:p="urn:1" xml:lang="en"><p:a xml:id="i2">1</p:a> <b n="2">red<c/>1</b></a>`)
	for range 100 {
		f.Add(xpathtest.Expr(r))
	}
	f.Fuzz(func(t *testing.T, expr string) {
		fast, err := Compile(expr, Options{})
		if err != nil {
			return
		}
		fast.small = 1
		fast.Touches(src.summary, true)
		fast.Hint(src.summary)
		want, err := mustCompile(t, expr, Options{Simple: true}).Run(&countdown{t.Context(), 50}, src, src.all(), 0)
		if err != nil {
			return // too slow, or a bad pattern from a document
		}
		if got := outcome(mustRun(t, fast, src, src.all(), 0)); got != outcome(want) {
			t.Errorf("%s\n got %s\nwant %s", expr, got, outcome(want))
		}
	})
}
