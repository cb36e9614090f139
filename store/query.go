package store

import (
	"context"
	"fmt"
	"iter"
	"reflect"
	"time"

	"github.com/xcask/xcask/query"
	"github.com/xcask/xcask/store/internal/volume"
)

// A QueryOption changes how a query runs. A nil one changes nothing.
type QueryOption func(*queryOptions)

type queryOptions struct {
	query.Options
	language string
	now      time.Time
	patterns []string
	limit    int // negative for none
	stats    *QueryStats

	lazyCatalogs bool

	// The planner runs queries on snapshots that it holds itself, or has only staged.
	snap  *snapshot
	meter *volume.Meter
}

func collectOptions(options []QueryOption) *queryOptions {
	o := &queryOptions{limit: -1, now: time.Now()}
	for _, option := range options {
		if option != nil {
			option(o)
		}
	}
	return o
}

// A Scalar is a Go value that XPath has a type for.
type Scalar interface {
	~string | ~bool | ~float32 | ~float64 |
		~int | ~int8 | ~int16 | ~int32 | ~int64 | ~uint | ~uint8 | ~uint16 | ~uint32 | ~uint64
}

// Var binds $name. The value is never read as XPath, so it may come from anyone.
// To XQuery a string is untyped, and a whole number is an xs:integer.
func Var[T Scalar](name string, value T) QueryOption {
	var bound query.Value
	switch v := reflect.ValueOf(value); v.Kind() {
	case reflect.String:
		bound = query.String(v.String())
	case reflect.Bool:
		bound = query.Boolean(v.Bool())
	default:
		bound = query.Number(v.Convert(reflect.TypeFor[float64]()).Float())
	}
	return func(o *queryOptions) { o.Variables = with(o.Variables, name, bound) }
}

// Namespace binds a prefix. Those that a document's root element declares are
// bound without it.
func Namespace(prefix, uri string) QueryOption {
	return func(o *queryOptions) { o.Namespaces = with(o.Namespaces, prefix, uri) }
}

func with[T any](m map[string]T, key string, value T) map[string]T {
	if m == nil {
		m = map[string]T{}
	}
	m[key] = value
	return m
}

// Documents selects the documents that match a pattern. A pattern is a document's
// name, or else a glob as in [path.Match] whose "*" also spans slashes. One that
// matches nothing is an error, [ErrNotFound].
func Documents(patterns ...string) QueryOption {
	return func(o *queryOptions) { o.patterns = append(o.patterns, patterns...) }
}

// Limit stops after n results, and spares the work for the rest. A negative n is no limit.
func Limit(n int) QueryOption { return func(o *queryOptions) { o.limit = n } }

// Measure has the query fill in stats: the totals before its first result, and
// what it read when its loop ends. A measured query decodes no result ahead of its reader.
func Measure(stats *QueryStats) QueryOption { return func(o *queryOptions) { o.stats = stats } }

// QueryStats says how much of the store a query decoded, reading its results
// included. Blocks that were in the cache do not count.
type QueryStats struct {
	Documents                 int // that were selected
	SubsetsRead, SubsetsTotal int
	BlocksRead, BlocksTotal   int
	BytesDecoded, BytesTotal  int64 // after decompression
}

// Query evaluates an XPath expression once on each document, or only once if it
// starts from collection(). Results stream in the order of the documents' names,
// and within each in document order. An error is the last thing yielded.
//
// What is not XPath 1.0 is read as XQuery; see [Language]. That runs once on each document
// if it uses the context item and otherwise once, and each item of its value is a result.
//
// The loop sees one snapshot, may stop early, and may write to the store.
func (s *Store) Query(ctx context.Context, xpath string, options ...QueryOption) iter.Seq2[Item, error] {
	return func(yield func(Item, error) bool) {
		e, program, err := s.prepare(ctx, xpath, options)
		if err != nil {
			yield(Item{}, err)
			return
		}
		defer e.end()
		e.run(program, yield)
	}
}

// run yields the results of a program in either language.
func (e *evaluation) run(program *query.Program, yield func(Item, error) bool) {
	if program.Language() == query.XQuery {
		e.emitXQuery(program, yield)
	} else {
		e.emit(e.newMerger(program).fill, yield)
	}
}

// Count returns the number of results that [Store.Query] would yield, without
// putting them in order.
func (s *Store) Count(ctx context.Context, xpath string, options ...QueryOption) (int64, error) {
	e, program, err := s.prepare(ctx, xpath, options)
	if err != nil {
		return 0, err
	}
	defer e.end()
	if program.Language() == query.XQuery {
		return e.countXQuery(program)
	}
	return e.newMerger(program).count()
}

func (s *Store) prepare(ctx context.Context, xpath string, options []QueryOption) (*evaluation, *query.Program, error) {
	o := collectOptions(options)
	program, err := o.compile(xpath)
	if err != nil {
		return nil, nil, exported(err)
	}
	// Which nodes these find does not depend on the order of the documents.
	o.lazyCatalogs = program.Language() == query.XPath1 && program.Type() == query.NodeSetType && !program.UsesCollection() && o.limit < 0
	e, err := s.begin(ctx, o)
	if err != nil {
		return nil, nil, err
	}
	if err := e.snap.checkPrefixes(ctx, program, e.choices, e.meter); err != nil {
		e.end()
		return nil, nil, err
	}
	s.note(xpath, o)
	return e, program, nil
}

// CheckQuery returns the [*QueryError] that an expression would meet in any store, or nil.
func CheckQuery(xpath string, options ...QueryOption) error {
	_, err := collectOptions(options).compile(xpath)
	return exported(err)
}

// Hint explains why a query finds nothing, where the paths in the store show
// it: a name is in a default namespace, or looks mistyped. The sentence ends with
// the query to try instead. Otherwise Hint returns "".
func (s *Store) Hint(ctx context.Context, xpath string, options ...QueryOption) (string, error) {
	return read(ctx, s, func(snap *snapshot) (string, error) {
		program, err := collectOptions(options).compile(xpath)
		if err != nil {
			return "", err
		}
		merged, err := snap.merged()
		if err != nil {
			return "", fmt.Errorf("cannot read the paths: %w", err)
		}
		return program.Hint(merged.Summary), nil
	})
}
