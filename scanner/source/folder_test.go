package source

import (
	"bytes"
	"errors"
	"fmt"
	"image"
	"image/jpeg"
	"image/png"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"

	_ "github.com/eegbench/eegbench/internal/needs/seeded"
)

// inbox is a receiver that remembers what it was given.
type inbox struct {
	names    []string
	contents [][]byte
	// refuse, if set, is returned once the inbox holds room files.
	refuse error
	room   int
}

func (b *inbox) deliver(name string, content io.Reader) error {
	if b.refuse != nil && len(b.names) >= b.room {
		return b.refuse
	}
	data, err := io.ReadAll(content)
	b.names, b.contents = append(b.names, name), append(b.contents, data)
	return err
}

func (b *inbox) want(t *testing.T, names ...string) {
	t.Helper()
	if !slices.Equal(b.names, names) {
		t.Fatalf("delivered %q, want %q", b.names, names)
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantError(t *testing.T, err, kind error, words ...string) {
	t.Helper()
	if err == nil || kind != nil && !errors.Is(err, kind) {
		t.Fatalf("error %v, want %v", err, kind)
	}
	for _, w := range words {
		if !strings.Contains(err.Error(), w) {
			t.Errorf("error %q lacks %q", err, w)
		}
	}
}

// pngPage returns a PNG that its width identifies.
func pngPage(width int) []byte {
	var b bytes.Buffer
	if err := png.Encode(&b, image.NewGray(image.Rect(0, 0, width, 8))); err != nil {
		panic(err)
	}
	return b.Bytes()
}

// export returns an EDF file of one signal with 4 samples a record.
func export(stated, records int) []byte {
	header := fmt.Sprintf("%-236s%-8d%-8d%-4d%-216s%-40d", "0", stated, 1, 1, "Fp1", 4)
	return append([]byte(header), make([]byte, 8*records)...)
}

func testFolder(t *testing.T, files map[string][]byte) *folder {
	f := newFolder(t.TempDir(), time.Minute)
	f.wait = patience{recording: time.Hour, draining: 20 * time.Millisecond, stalled: 50 * time.Millisecond, poll: 5 * time.Millisecond}
	for name, data := range files {
		put(t, f, name, data)
	}
	return f
}

func put(t testing.TB, f *folder, name string, data []byte) {
	must(t, os.WriteFile(filepath.Join(f.dir, name), data, 0o666))
}

func TestFolderDeliversOnceInOrderAndKeepsFiles(t *testing.T) {
	f := testFolder(t, map[string][]byte{
		"p10.png": pngPage(10), "P2.PNG": pngPage(2), "p1": pngPage(1),
		".p0.png": pngPage(3), "~p0.png": pngPage(3), "z.png.part": pngPage(3), "notes.txt": []byte("BMI 20"), "Thumbs.db": nil,
	})
	var got inbox
	must(t, f.Fetch(t.Context(), got.deliver))
	got.want(t, "p1", "P2.PNG", "p10.png")
	put(t, f, "p10.png", pngPage(11))
	must(t, f.Drain(t.Context(), got.deliver))
	must(t, newFolder(f.dir, time.Minute).Fetch(t.Context(), got.deliver))
	got.want(t, "p1", "P2.PNG", "p10.png", "p10.png")
	for name, width := range map[string]int{"p10.png": 10, "p10 (2).png": 11} {
		if kept, err := os.ReadFile(filepath.Join(f.dir, takenFolder, name)); err != nil || !bytes.Equal(kept, pngPage(width)) {
			t.Errorf("%s was not kept: %v", name, err)
		}
	}
}

func TestFolderNeverReadsAHalfWrittenFile(t *testing.T) {
	var photo bytes.Buffer
	must(t, jpeg.Encode(&photo, image.NewGray(image.Rect(0, 0, 16, 16)), nil))
	for name, whole := range map[string][]byte{"a.png": pngPage(9), "a.jpg": photo.Bytes(), "a.edf": export(3, 3)} {
		f := testFolder(t, map[string][]byte{"b.png": pngPage(2)})
		f.wait.recording = 0
		var got inbox
		file, err := os.Create(filepath.Join(f.dir, name))
		must(t, err)
		for n := range whole {
			must(t, f.Fetch(t.Context(), got.deliver))
			got.want(t)
			_, err = file.Write(whole[n : n+1])
			must(t, err)
		}
		must(t, file.Close())
		must(t, f.Fetch(t.Context(), got.deliver))
		got.want(t, name, "b.png")
	}
}

func TestFolderIsNotFooledByReservedSpace(t *testing.T) {
	whole := pngPage(9)
	f := testFolder(t, map[string][]byte{"a.png": append(slices.Clone(whole[:40]), make([]byte, len(whole)-40)...)})
	var got inbox
	must(t, f.Fetch(t.Context(), got.deliver))
	got.want(t)
}

func TestFolderLeavesALiveRecordingUntilDrain(t *testing.T) {
	for _, stated := range []int{3, -1} {
		f := testFolder(t, map[string][]byte{"a.edf": export(stated, 3)})
		var got inbox
		must(t, f.Fetch(t.Context(), got.deliver))
		got.want(t)
		must(t, f.Drain(t.Context(), got.deliver))
		got.want(t, "a.edf")
	}
}

func TestDrainWaitsForAGrowingFile(t *testing.T) {
	whole := pngPage(9)
	for _, name := range []string{"a.png", "a.png.part"} {
		f := testFolder(t, map[string][]byte{name: whole[:30]})
		f.wait.stalled = time.Hour
		var got inbox
		done := make(chan error)
		go func() { done <- f.Drain(t.Context(), got.deliver) }()
		time.Sleep(30 * time.Millisecond)
		put(t, f, name, whole)
		if name != "a.png" {
			must(t, os.Rename(filepath.Join(f.dir, name), filepath.Join(f.dir, "a.png")))
		}
		must(t, <-done)
		got.want(t, "a.png")
		if !bytes.Equal(got.contents[0], whole) {
			t.Error("the content differs")
		}
	}
}

func TestDrainReportsABrokenFileAndKeepsTheOrder(t *testing.T) {
	for name, c := range map[string]struct {
		data  []byte
		cause string
	}{
		"2.png":  {pngPage(2)[:50], "truncated"},
		"2.jpg":  {nil, "empty"},
		"2.edf":  {export(5, 3), "3 of its 5 records"},
		"2.webp": {[]byte("RIFF....WEBP"), "not a PNG"},
	} {
		f := testFolder(t, map[string][]byte{"1.png": pngPage(1), name: c.data, "3.png": pngPage(3)})
		var got inbox
		wantError(t, f.Drain(t.Context(), got.deliver), ErrLost, name, c.cause, "3.png")
		put(t, f, name, pngPage(2))
		must(t, f.Drain(t.Context(), got.deliver))
		got.want(t, "1.png", name, "3.png")
	}
}

func TestFolderKeepsAFileThatWasRefused(t *testing.T) {
	f := testFolder(t, map[string][]byte{"1.png": pngPage(1), "2.png": pngPage(2)})
	full := errors.New("disk full")
	got := inbox{refuse: full, room: 1}
	wantError(t, f.Fetch(t.Context(), got.deliver), full)
	got.refuse = nil
	must(t, f.Fetch(t.Context(), got.deliver))
	got.want(t, "1.png", "2.png")
}

func TestFolderDoesNotRepeatAFileThatItCouldNotMove(t *testing.T) {
	f := testFolder(t, map[string][]byte{"1.png": pngPage(1), takenFolder: []byte("in the way")})
	var got inbox
	wantError(t, f.Fetch(t.Context(), got.deliver), nil, "moved aside")
	must(t, os.Remove(filepath.Join(f.dir, takenFolder)))
	must(t, f.Fetch(t.Context(), got.deliver))
	got.want(t, "1.png")
}

func TestFolderCheck(t *testing.T) {
	f := testFolder(t, map[string][]byte{"1.png": pngPage(1)})
	if description, err := f.Check(t.Context()); err != nil || !strings.HasSuffix(description, "waiting: 1") {
		t.Errorf("got %q, %v", description, err)
	}
	f.dir = filepath.Join(f.dir, "absent")
	_, err := f.Check(t.Context())
	wantError(t, err, os.ErrNotExist, "create or mount")
}

func TestCompareNames(t *testing.T) {
	want := []string{"a2.png", "A003.png", "a10.png", "a99999999999999999999999.png", "scan.png", "scan (2).png", "scan (10).png", "scan1-9.png", "scan1-10.png"}
	rapid.Check(t, func(t *rapid.T) {
		names := rapid.Permutation(want).Draw(t, "names")
		if slices.SortFunc(names, CompareNames); !slices.Equal(names, want) {
			t.Fatalf("got %q", names)
		}
	})
}

func FuzzExamine(f *testing.F) {
	f.Add(export(3, 3))
	f.Add(export(-1, 2))
	f.Add(pngPage(3))
	path := filepath.Join(f.TempDir(), "a.edf")
	f.Fuzz(func(t *testing.T, data []byte) {
		must(t, os.WriteFile(path, data, 0o666))
		if s, err := examine(path); (s == broken) != (err != nil) {
			t.Errorf("state %d with reason %v", s, err)
		}
	})
}
