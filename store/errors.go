package store

import (
	"errors"
	"fmt"
	"time"

	"github.com/xcask/xcask/codec/xmltext"
	"github.com/xcask/xcask/planner"
	"github.com/xcask/xcask/query/syntax"
	"github.com/xcask/xcask/store/internal/fault"
)

// Errors to test for with [errors.Is].
var (
	// ErrNotFound means that no document has a name, or matches a pattern.
	ErrNotFound = errors.New("no such document")
	// ErrInvalid means that a name, pattern, weight or option is not allowed.
	ErrInvalid = errors.New("invalid argument")
	// ErrLimit means that a document passes a limit, such as that on nesting.
	ErrLimit = xmltext.ErrLimit
	// ErrNotStore means that the file is something else. It is left untouched.
	ErrNotStore = fault.ErrNotStore
	// ErrVersion means that the file has a newer format. It is left untouched.
	ErrVersion = fault.ErrVersion
	// ErrDamaged means that part of the file is not as it was written. See [Repair].
	ErrDamaged = fault.ErrDamaged
	// ErrLocked means that another process held the file for longer than [Options.LockTimeout].
	ErrLocked = fault.ErrLocked
	// ErrReadOnly means that a write was tried under [Options.ReadOnly].
	ErrReadOnly = errors.New("the store is open for reading only")
	// ErrClosed means that the store has been closed.
	ErrClosed = fault.ErrClosed
	// ErrExpired means that an [Item] was read after its loop had ended and a
	// write had rewritten its data.
	ErrExpired = errors.New("the result's query has ended, and its data has been rewritten since")
)

// An invalidError is ErrInvalid with a message of its own.
type invalidError string

func (e invalidError) Error() string { return string(e) }
func (invalidError) Unwrap() error   { return ErrInvalid }

// An XMLError says where and why a document was refused.
type XMLError struct {
	Document     string
	Line, Column int // from 1; Column counts characters
	Msg          string

	cause error
}

func (e *XMLError) Error() string {
	return fmt.Sprintf("%s:%d:%d: %s", e.Document, e.Line, e.Column, e.Msg)
}

// Unwrap returns [ErrLimit] if the document passed a limit, and otherwise nil.
func (e *XMLError) Unwrap() error { return e.cause }

// A QueryError says where and why a query was refused, or why an XQuery failed.
type QueryError struct {
	XPath  string
	Offset int // in bytes
	Msg    string
	// Code is the standard's for an error of XQuery, such as XPTY0004, and "" for XPath 1.0.
	Code string
}

func (e *QueryError) inner() *syntax.Error {
	return &syntax.Error{Expr: e.XPath, Offset: e.Offset, Msg: e.Msg, Code: e.Code}
}

func (e *QueryError) Error() string { return e.inner().Error() }

// Caret returns two lines for a terminal: the expression, and a caret under the place.
func (e *QueryError) Caret() string { return e.inner().Caret() }

// A BudgetError reports that no plan meets a budget of [Planning].
type BudgetError struct {
	Compress bool          // the budget is MaxCompress, not MaxDecompress
	Budget   time.Duration // what was asked for
	Least    time.Duration // the least that can be met
}

func (e *BudgetError) Error() string { return (*planner.BudgetError)(e).Error() }

// A DamageError is what [Store.Verify] found. It matches [ErrDamaged].
type DamageError struct {
	Documents []string // those that cannot be rebuilt, in order
	Problems  []string // each distinct cause
}

func (e *DamageError) Error() string {
	return fmt.Sprintf("%v: %d of its documents cannot be rebuilt; the first problem: %s%s",
		ErrDamaged, len(e.Documents), e.Problems[0], fault.RepairHint)
}

// Unwrap returns [ErrDamaged].
func (e *DamageError) Unwrap() error { return ErrDamaged }

// exported replaces the errors of inner packages by those that callers can name.
func exported(err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*syntax.Error](err); ok {
		return &QueryError{e.Expr, e.Offset, e.Msg, e.Code}
	}
	if e, ok := errors.AsType[*planner.BudgetError](err); ok {
		return (*BudgetError)(e)
	}
	return err
}

func documentError(name string, err error) error {
	if e, ok := errors.AsType[*xmltext.SyntaxError](err); ok {
		return &XMLError{name, e.Line, e.Column, e.Msg, e.Unwrap()}
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, exported(err))
	}
	return nil
}
