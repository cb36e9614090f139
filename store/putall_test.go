package store

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/xcask/xcask/codec/xmltext/xmltest"
)

func (d docs) inputs() (inputs []Input) {
	for name, text := range d { // in no order
		inputs = append(inputs, Input{Name: name, Size: int64(len(text)), Open: func() (io.ReadCloser, error) {
			return io.NopCloser(strings.NewReader(text)), nil
		}})
	}
	return inputs
}

func (d docs) fillAll(b *Batch) error { return b.PutAll(d.inputs(), nil) }

// icons returns near copies whose names have nothing in common, each further
// from the next than a compressor sees.
func icons(shapes, variants int) docs {
	d := docs{}
	for shape := range shapes {
		for variant := range variants {
			r := rand.New(rand.NewPCG(uint64(shape), 1))
			text := fmt.Sprintf(`<svg n="%d"><path d="v%d`, shape, variant)
			for range 100 {
				text += fmt.Sprintf(" %x", r.Uint32())
			}
			d[fmt.Sprintf("%d/%03d.svg", variant, (shape*7+variant*31)%shapes)] = text + `"/></svg>`
		}
	}
	return d
}

// wantTogether checks that the variants of each shape are stored side by side.
func wantTogether(t *testing.T, s *Store, d docs, shapes int) {
	t.Helper()
	var stored []string
	for _, entry := range must(s.ListAsStored(background)) {
		shape, _, _ := strings.Cut(d[entry.Name], ">")
		stored = append(stored, shape)
	}
	if stretches := len(slices.Compact(stored)); stretches != shapes {
		t.Errorf("%d shapes are stored in %d stretches", shapes, stretches)
	}
}

func TestSimilarDocumentsAreStoredTogetherAndAnsweredByName(t *testing.T) {
	d := icons(150, 3)
	byName := storeOf(t, nil, d)
	s := openAt(t, newPath(t), &Options{tuning: tuning{segmentSize: 128 << 10}})
	must(s.Load(background, nil, d.fillAll))
	wantTogether(t, s, d, 150)
	wantContents(t, s, d)
	if got, want := must(s.List(background)), must(byName.List(background)); !slices.Equal(got, want) {
		t.Errorf("the list is %.100v, want %.100v", got, want)
	}
	for _, xpath := range []string{
		"/svg/@n", "string(/svg/@n)", "//@n | //path", "collection()/svg/@n", "(collection()//@n)[position() < 200]",
		"string(collection()/svg/@n)", "collection()[last()]/svg/@n", "/svg[@n = collection()[2]/svg/@n]/@n",
	} {
		for _, option := range []QueryOption{nil, Limit(5), Documents("*7.svg")} {
			got := must(describe(s.Query(background, xpath, option), inFull))
			if want := must(describe(byName.Query(background, xpath, option), inFull)); len(want) == 0 || !slices.Equal(got, want) {
				t.Errorf("%s gives %.300q, want %.300q", xpath, got, want)
			}
		}
	}
}

func TestCompactBringsSimilarDocumentsTogether(t *testing.T) {
	d := icons(150, 3)
	s := storeOf(t, nil, d)
	for _, name := range []string{"2/000.svg", "2/001.svg"} { // the second merge must keep the order
		delete(d, name)
		check(t, s.Delete(background, name))
		check(t, s.Compact(background))
		wantTogether(t, s, d, 150)
	}
	wantContents(t, s, d)
}

func randomDocuments(r *rand.Rand, n int) docs {
	d := docs{}
	for i := range n {
		d[fmt.Sprintf("%03d.xml", i)] = string(xmltest.Document(r))
	}
	return d
}

// A manifest has the checksums of all records, and these have those of all blocks.
func TestPutAllStoresWhatPutDoes(t *testing.T) {
	eachSeed(t, 6, func(t *testing.T, r *rand.Rand) {
		d := randomDocuments(r, 60)
		options := &LoadOptions{Planning: Planning{Profile: Fast}}
		var manifests [2]string
		for i, fill := range []func(*Batch) error{d.fill, d.fillAll} {
			s := openAt(t, newPath(t), &Options{tuning: tuning{segmentSize: 1 << 20}})
			must(s.Load(background, options, fill))
			manifests[i] = string(s.file.Manifest())
		}
		if manifests[0] != manifests[1] {
			t.Error("the stores differ")
		}
	})
}

func TestPutAllIsTheSameOnAnyNumberOfCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	d := icons(100, 2)
	maps.Copy(d, randomDocuments(rand.New(rand.NewPCG(1, 2)), 100))
	d["large.xml"] = catalog(1000)
	for i := range 5 {
		d[fmt.Sprint(i, "bad.xml")] = "<a><b></a>"
		d[fmt.Sprint(i, "odd.xml")] = `<!DOCTYPE a SYSTEM "gone.dtd"><a>&lost;</a>`
	}
	load := func(cores int) (manifest string, told []string) {
		runtime.GOMAXPROCS(cores)
		s := openAt(t, newPath(t), &Options{
			Notify: func(message string) { told = append(told, message) }, tuning: tuning{segmentSize: 64 << 10},
		})
		report := must(s.Load(background, nil, func(b *Batch) error {
			inputs := d.inputs()
			return b.PutAll(inputs, func(i int, err error) error {
				told = append(told, fmt.Sprint(inputs[i].Name, err))
				return nil
			})
		}))
		if report.Documents != len(d)-5 || len(told) < len(d)+5 {
			t.Errorf("of %d inputs, %d were loaded with %d messages", len(d), report.Documents, len(told))
		}
		return string(s.file.Manifest()), told
	}
	want, wantTold := load(1)
	for _, cores := range []int{2, 7} {
		if got, told := load(cores); got != want || !slices.Equal(told, wantTold) {
			t.Errorf("on %d cores: same store %t, same messages %t", cores, got == want, slices.Equal(told, wantTold))
		}
	}
}

func TestPutAllWithAwkwardInputs(t *testing.T) {
	d := docs{"a.xml": "<a/>", "grown.xml": catalog(2000), "stream.xml": "<s/>", "twice.xml": "<t/>"}
	inputs := append(d.inputs(), docs{"twice.xml": "<t/>", "../up.xml": "<u/>"}.inputs()...)
	opened := 0
	for i, in := range inputs {
		switch in.Name {
		case "grown.xml":
			inputs[i].Size = 10
		case "stream.xml":
			inputs[i].Size, inputs[i].Open = 0, func() (io.ReadCloser, error) { opened++; return in.Open() }
		}
	}
	inputs = append(inputs, Input{Name: "gone.xml", Size: 1, Open: func() (io.ReadCloser, error) { return nil, io.ErrClosedPipe }})
	s := storeOf(t, &Options{tuning: tuning{segmentSize: 64 << 10}}, docs{"a.xml": "<old/>"})
	refused := map[string]error{}
	report := must(s.Load(background, nil, func(b *Batch) error {
		return b.PutAll(inputs, func(i int, err error) error {
			refused[inputs[i].Name] = errors.Join(refused[inputs[i].Name], err)
			return nil
		})
	}))
	wantContents(t, s, d)
	wantError(t, refused["gone.xml"], io.ErrClosedPipe, "gone.xml: ")
	wantError(t, refused["twice.xml"], ErrInvalid, "two documents")
	wantError(t, refused["../up.xml"], ErrInvalid, "cannot name")
	if opened != 1 || report.Replaced != 1 {
		t.Errorf("the stream was opened %d times, and %d documents replaced", opened, report.Replaced)
	}
	if _, err := s.Load(background, nil, docs{"b.xml": "<b/>", "c.xml": "<c>"}.fillAll); err == nil {
		t.Error("a bad document did not stop the load")
	}
	wantContents(t, s, d)
}
