package structure

import "strings"

// PathID numbers a path within a [Summary]. It also numbers the path's
// container. A parent's number is below its children's.
type PathID int32

// Root is the path "/", whose instances are documents.
const Root PathID = 0

// A Node is the Ordinal-th instance of a path, counted from zero in document
// order. The ordinal of a value is also its place in the container.
type Node struct {
	Path    PathID
	Ordinal int32
}

// Kind says what the instances of a path are. The numbers are stored.
type Kind uint8

// The kinds of path.
const (
	Document    Kind = 0
	Element     Kind = 1
	Attribute   Kind = 2
	Text        Kind = 3
	Comment     Kind = 4
	Instruction Kind = 5
	// Space is a text node of white space alone. To XPath it is text like any
	// other, but its value lies in the parent's structure stream.
	Space Kind = 6
	// Declaration is an xmlns attribute. Step.Name is the prefix, and Step.URI
	// the value.
	Declaration Kind = 7
	// Literal and Patch are the side streams, which hold spellings and no nodes.
	Literal Kind = 8
	Patch   Kind = 9
)

// HasStructure reports whether the container of such a path is a structure stream.
func (k Kind) HasStructure() bool { return k <= Element }

// HasValues reports whether the container of such a path has a value for each instance.
func (k Kind) HasValues() bool { return k > Element && k != Space && k != Declaration }

// IsSide reports whether only rebuilding the source text needs such a path.
func (k Kind) IsSide() bool { return k >= Literal }

// A Step is what sets a path apart from its siblings.
type Step struct {
	Name string // qualified name, target or declared prefix
	URI  string
	Kind Kind
	ID   bool // an attribute that id() finds
}

// Local returns the name without its prefix.
func (s *Step) Local() string {
	if s.Kind != Element && s.Kind != Attribute {
		return s.Name
	}
	return s.Name[strings.IndexByte(s.Name, ':')+1:]
}

// Prefix returns the prefix of an element or attribute name, if it has one.
func (s *Step) Prefix() string {
	return s.Name[:max(len(s.Name)-len(s.Local())-1, 0)]
}

// attributeName returns the name of an attribute or declaration as a tag has it.
func (s *Step) attributeName() string {
	switch {
	case s.Kind != Declaration:
		return s.Name
	case s.Name == "":
		return "xmlns"
	}
	return "xmlns:" + s.Name
}

// String spells the step much as XPath would.
func (s *Step) String() string {
	switch s.Kind {
	case Document, Element:
		return s.Name
	case Attribute, Declaration:
		return "@" + s.attributeName()
	case Text, Space:
		return "text()"
	case Comment:
		return "comment()"
	case Instruction:
		return "processing-instruction('" + s.Name + "')"
	case Literal:
		return "#markup"
	default:
		return "#escapes"
	}
}

// A Path is one entry of the path summary.
type Path struct {
	Step
	Parent   PathID // -1 for Root
	Slot     int32  // index among the parent's Children
	Depth    int32  // 0 for Root
	Count    int32  // instances
	Repeats  bool   // some instance of the parent has more than one
	Children []PathID
}

// A Summary lists the distinct paths of some documents, by [PathID].
type Summary struct {
	Paths []Path
	wide  map[PathID]map[Step]PathID // the children of paths with many, once Find needs them
}

// scanChildren is the number of children up to which comparing names beats hashing them.
const scanChildren = 12

// NewSummary returns a summary that has only [Root].
func NewSummary() *Summary {
	return &Summary{Paths: []Path{{Parent: -1}}}
}

// SummaryOf completes paths, which need only Step, Parent and Repeats, and
// begin with a place for the root.
func SummaryOf(paths []Path) *Summary {
	paths[Root] = Path{Parent: -1}
	counts := make([]int32, len(paths))
	for id := 1; id < len(paths); id++ {
		counts[paths[id].Parent]++
	}
	room := make([]PathID, len(paths))
	for id := range paths {
		path := &paths[id]
		path.Children, room = room[:0:counts[id]], room[counts[id]:]
		if id > 0 {
			path.attach(PathID(id), &paths[path.Parent])
		}
	}
	return &Summary{Paths: paths}
}

func (p *Path) attach(id PathID, parent *Path) {
	p.Slot, p.Depth = int32(len(parent.Children)), parent.Depth+1
	parent.Children = append(parent.Children, id)
}

// Intern returns the path that extends parent by step, adding it if it is new.
func (s *Summary) Intern(parent PathID, step Step) PathID {
	if id, ok := s.Find(parent, step); ok {
		return id
	}
	step.Name, step.URI = strings.Clone(step.Name), strings.Clone(step.URI)
	id := PathID(len(s.Paths))
	s.Paths = append(roomForOne(s.Paths), Path{Step: step, Parent: parent})
	s.Paths[id].attach(id, &s.Paths[parent])
	return id
}

// roomForOne doubles a full slice. The smaller steps of append copy it five times over.
func roomForOne[E Path | building](s []E) []E {
	if len(s) < cap(s) {
		return s
	}
	return append(make([]E, 0, 2*len(s)), s...)
}

// Find is Intern without the adding. Like Intern, it is not safe for concurrent use.
func (s *Summary) Find(parent PathID, step Step) (PathID, bool) {
	children := s.Paths[parent].Children
	if len(children) <= scanChildren {
		for _, p := range children {
			if s.Paths[p].Step == step {
				return p, true
			}
		}
		return 0, false
	}
	if s.wide == nil {
		s.wide = map[PathID]map[Step]PathID{}
	}
	index := s.wide[parent]
	if index == nil {
		index = make(map[Step]PathID, len(children))
		s.wide[parent] = index
	}
	for _, p := range children[len(index):] {
		index[s.Paths[p].Step] = p
	}
	id, ok := index[step]
	return id, ok
}

// OnePerParent reports whether each instance of p's parent has exactly one p,
// so that parent and child have the same ordinal.
func (s *Summary) OnePerParent(p PathID) bool {
	path := &s.Paths[p]
	return p != Root && !path.Repeats && path.Count == s.Paths[path.Parent].Count
}

// maxPlainChildren keeps SoleText cheap enough to ask for every node.
const maxPlainChildren = 32

// SoleText reports whether no instance of p has more than one text node below
// it, which is then a child on the path returned. That is -1 if none has any.
func (s *Summary) SoleText(p PathID) (text PathID, ok bool) {
	text = -1
	for i, id := range s.Paths[p].Children {
		switch child := &s.Paths[id]; {
		case child.Kind == Element || child.Kind == Space || i == maxPlainChildren:
			return -1, false
		case child.Kind == Text:
			if child.Repeats || text >= 0 {
				return -1, false
			}
			text = id
		}
	}
	return text, true
}

// Linked reports whether the summary alone says which instance of p belongs
// to which parent. If not, a step between them reads the parent's structure.
func (s *Summary) Linked(p PathID) bool {
	return s.OnePerParent(p) || s.Paths[s.Paths[p].Parent].Count == 1
}

// Name spells path p from the root, as in "/a/b/@c".
func (s *Summary) Name(p PathID) string {
	if p == Root {
		return "/"
	}
	steps := make([]string, s.Paths[p].Depth+1)
	for ; p != Root; p = s.Paths[p].Parent {
		steps[s.Paths[p].Depth] = s.Paths[p].String()
	}
	return strings.Join(steps, "/")
}
