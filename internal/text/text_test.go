package text

import (
	"bytes"
	"compress/gzip"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"
)

func packed(content []byte) string {
	var out bytes.Buffer
	z := gzip.NewWriter(&out)
	_, _ = z.Write(content) // a Buffer never fails
	z.Close()
	return out.String()
}

var encodings = map[string]string{
	"UTF-8":                "aö\nb€\n",
	"mark and CRLF":        "\ufeffaö\r\nb€\r\n",
	"CR and end mark":      "aö\rb€\r\x1a",
	"Windows-1252":         "a\xf6\nb\x80\n",
	"pasted together":      "aö\nb\x80\n",
	"UTF-16LE":             "\xff\xfea\x00\xf6\x00\n\x00b\x00\xac\x20\n\x00",
	"UTF-16BE":             "\xfe\xff\x00a\x00\xf6\x00\n\x00b\x20\xac\x00\n",
	"UTF-16LE, unmarked":   "a\x00\xf6\x00\n\x00b\x00\xac\x20\n\x00",
	"UTF-16BE, unmarked":   "\x00a\x00\xf6\x00\n\x00b\x20\xac\x00\n",
	"UTF-32LE":             "\xff\xfe\x00\x00a\x00\x00\x00\xf6\x00\x00\x00\n\x00\x00\x00b\x00\x00\x00\xac\x20\x00\x00\n\x00\x00\x00",
	"gzip of Windows text": packed([]byte("a\xf6\r\nb\x80\r\n")),
}

func TestDecode(t *testing.T) {
	for name, raw := range encodings {
		if got, err := Decode([]byte(raw)); err != nil || string(got) != "aö\nb€\n" {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestDeclaredEncoding(t *testing.T) {
	for _, c := range [][3]string{
		{"ISO-8859-2", "\xa3\xf3d\xbc", "Łódź"}, {"windows-1251", "\xd3\xf4\xe0", "Уфа"}, {"Shift_JIS", "\x93\xfa", "日"},
		{"IBM850", "K\x94ln", "Köln"}, {"UTF-8", "K\xf6ln", "Köln"}, {"ISO-8859-2", "Łódź", "Łódź"},
	} {
		head := `<?xml version="1.0" encoding='` + c[0] + `'?>`
		if got, err := Decode([]byte(head + c[1])); err != nil || string(got) != head+c[2] {
			t.Errorf("%s: got %q, %v", c[0], got, err)
		}
	}
}

func TestDecodeRefuses(t *testing.T) {
	for want, raw := range map[string]string{
		"once unpacked":    strings.Repeat(packed(make([]byte, 1<<20)), MaxBytes>>20+1),
		"damaged gzip":     packed([]byte("a,b"))[:15],
		"unknown encoding": "<?xml version='1.0' encoding='runes'?>\xf6",
		"workbook":         "PK\x03\x04",
		"not text":         "\x7fELF\x02\x01\x00\x00\x00\x00",
	} {
		if _, err := Decode([]byte(raw)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func FuzzDecode(f *testing.F) {
	for _, raw := range encodings {
		f.Add([]byte(raw))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		before := bytes.Clone(raw)
		got, err := Decode(raw)
		if !bytes.Equal(raw, before) || err == nil && (!utf8.Valid(got) || bytes.ContainsAny(got, "\r\x00")) {
			t.Errorf("Decode(%q) = %q", before, got)
		}
		if s := string(raw); Uncell(DataCell(s)) != s || strings.ContainsFunc(Printable(s), obeyed) {
			t.Errorf("%q: Cell %q, Printable %q", s, Cell(s), Printable(s))
		}
	})
}

func TestReadFile(t *testing.T) {
	dir := t.TempDir()
	small, huge := filepath.Join(dir, "small"), filepath.Join(dir, "huge")
	if err := errors.Join(os.WriteFile(small, []byte("a"), 0o600), os.WriteFile(huge, nil, 0o600), os.Truncate(huge, MaxBytes+1)); err != nil {
		t.Fatal(err)
	}
	if got, err := ReadFile(small); err != nil || string(got) != "a" {
		t.Errorf("got %q, %v", got, err)
	}
	for path, want := range map[string]string{dir: "directory", huge: "limit of 256 MiB", os.DevNull: "device"} {
		if _, err := ReadFile(path); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
	if _, err := ReadFile(filepath.Join(dir, "absent")); !errors.Is(err, os.ErrNotExist) {
		t.Errorf("absent file: %v", err)
	}
}

func TestPrintable(t *testing.T) {
	if got, want := Printable("Köln\x1b[2J\n\u202e\u009b\xff"), `Köln\x1b[2J\n\u202e\u009b\xff`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}

func TestCell(t *testing.T) {
	for name, want := range map[string]string{
		"a-b": "a-b", "-1.5": "-1.5", "'s": "'s", "=1+1": "'=1+1", " @x": "' @x", "-1+1": "'-1+1", "+Inf": "'+Inf", "'=a": "''=a",
		"\t=x": `\t=x`, "a\x1b[1m\ufffe": `a\x1b[1m\ufffe`, "＝1+1": "'＝1+1", "a;=b;-1": "a;'=b;-1", "-a;'=b": "'-a;''=b", "low; -3 dB": "low; -3 dB",
	} {
		if got := Cell(name); got != want || Uncell(DataCell(name)) != name {
			t.Errorf("Cell(%q) = %q, want %q; back %q", name, got, want, Uncell(DataCell(name)))
		}
	}
}

func TestNearest(t *testing.T) {
	known := []string{"mttr", "mttf", "terminals", "x"}
	for word, want := range map[string]string{"MTTF": "mttf", "mtft": "mttf", "terminal": "terminals", "y": "", "gateways": "", "": ""} {
		if got := Nearest(word, known); got != want {
			t.Errorf("Nearest(%q) = %q, want %q", word, got, want)
		}
	}
}
