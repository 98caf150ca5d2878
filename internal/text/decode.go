// Package text reads files as people save them, and keeps users' names from
// being taken for anything but text by a terminal or a spreadsheet. It also says
// how many digits of a number people are shown.
package text

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// MaxBytes is the largest input that is read, before and after gunzip.
const MaxBytes = 256 << 20

var errTooLarge = fmt.Errorf("is larger than the limit of %d MiB", MaxBytes>>20)

// ReadFile returns the bytes of a file or pipe. It refuses directories,
// devices and anything larger than [MaxBytes]. Errors are [*os.PathError].
func ReadFile(path string) (raw []byte, err error) {
	info, err := os.Stat(path)
	if err != nil {
		return nil, &os.PathError{Op: "open", Path: path, Err: errors.Unwrap(err)}
	}
	switch {
	case info.IsDir():
		err = errors.New("is a directory, not a file")
	case info.Mode()&os.ModeDevice != 0:
		err = errors.New("is a device, not a file")
	case info.Size() > MaxBytes:
		err = errTooLarge
	default:
		var f *os.File
		f, err = os.Open(path)
		if err != nil {
			return nil, err
		}
		defer f.Close()
		raw, err = readLimited(f, info.Size())
		if err == nil {
			return raw, nil
		}
	}
	return nil, &os.PathError{Op: "read", Path: path, Err: err}
}

func readLimited(r io.Reader, expected int64) ([]byte, error) {
	buf := bytes.NewBuffer(make([]byte, 0, expected+bytes.MinRead))
	if _, err := buf.ReadFrom(io.LimitReader(r, MaxBytes+1)); err != nil {
		return nil, err
	}
	if buf.Len() > MaxBytes {
		return nil, errTooLarge
	}
	return buf.Bytes(), nil
}

// Decode returns a file's text as UTF-8 with LF line ends and no byte order
// mark. It reads gzip, UTF-16 and UTF-32, and takes bytes that are not UTF-8
// to be in the encoding that an XML file declares, or else in Windows-1252. It never changes raw, but the result may share its memory.
// An error completes a sentence that starts with the file's name.
func Decode(raw []byte) ([]byte, error) {
	if len(raw) > MaxBytes {
		return nil, errTooLarge
	}
	data, err := gunzip(raw)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xd0\xcf\x11\xe0")) {
		return nil, errors.New("is a workbook or an archive, not text; save the sheet as CSV, or unpack it")
	}
	if wide := wideEncoding(data); wide != nil {
		data, err = wide.NewDecoder().Bytes(data)
		if err != nil {
			return nil, fmt.Errorf("is damaged Unicode text (%w); save it as UTF-8", err)
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return nil, errors.New("holds NUL bytes, so it is not text; export it as text, plain or gzipped")
	}
	if !utf8.Valid(data) {
		data, err = fromLegacy(data)
		if err != nil {
			return nil, err
		}
	}
	data = bytes.TrimLeft(data, "\ufeff")
	data = bytes.TrimSuffix(data, []byte("\x1a")) // the end-of-file mark of DOS
	if bytes.IndexByte(data, '\r') >= 0 {
		data = bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n"))
		data = bytes.ReplaceAll(data, []byte("\r"), []byte("\n"))
	}
	return data, nil
}

// gunzip unpacks data if it is gzip. It measures the content first, so that
// refusing a small file that unpacks without end takes no memory.
func gunzip(data []byte) ([]byte, error) {
	if !bytes.HasPrefix(data, []byte{0x1f, 0x8b}) {
		return data, nil
	}
	var size int64
	z, err := gzip.NewReader(bytes.NewReader(data))
	if err == nil {
		size, err = io.Copy(io.Discard, io.LimitReader(z, MaxBytes+1))
	}
	if err != nil {
		return nil, fmt.Errorf("is a damaged gzip file (%w); copy or pack it again", err)
	}
	if size > MaxBytes {
		return nil, fmt.Errorf("%w once unpacked", errTooLarge)
	}
	if err := z.Reset(bytes.NewReader(data)); err != nil {
		return nil, err
	}
	return readLimited(z, size)
}

// wideEncoding recognises UTF-16 and UTF-32 by a byte order mark, and UTF-16
// also by the zero bytes that ASCII leaves in every other place.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	if starts("\xff\xfe\x00\x00") || starts("\x00\x00\xfe\xff") {
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	}
	head := data[:min(len(data), 4096)]
	var zeros [2]int
	for i, c := range head {
		if c == 0 {
			zeros[i%2]++
		}
	}
	mostly := func(side int) bool { return zeros[side] > len(head)/16 && zeros[side] > 8*zeros[1-side] }
	switch {
	case starts("\xfe\xff"), !starts("\xff\xfe") && mostly(0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case starts("\xff\xfe"), mostly(1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	return nil
}

var xmlEncoding = regexp.MustCompile(`^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([\w.:-]{1,40})["']`)

// fromLegacy decodes text that is not UTF-8. Text that is never comes here,
// whatever it declares: editors convert a file and leave its declaration.
func fromLegacy(data []byte) ([]byte, error) {
	m := xmlEncoding.FindSubmatch(data[:min(len(data), 1024)])
	if m == nil || bytes.HasPrefix(bytes.ToLower(m[1]), []byte("utf")) {
		return fromWindows1252(data), nil
	}
	name := string(m[1])
	declared := encodingNamed(name)
	switch declared {
	case nil:
		return nil, fmt.Errorf("declares the unknown encoding %q; save it as UTF-8", name)
	case charmap.Windows1252:
		return fromWindows1252(data), nil
	}
	plain, err := declared.NewDecoder().Bytes(data)
	if err != nil || bytes.ContainsAny(plain, "\x00\ufffd") {
		return nil, fmt.Errorf("is not in the encoding %q that it declares; save it as UTF-8", name)
	}
	return plain, nil
}

// fromWindows1252 keeps what is valid UTF-8, so that a file pasted together
// from both encodings spells each name one way.
func fromWindows1252(data []byte) []byte {
	out := make([]byte, 0, len(data)+len(data)/8)
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		out, data = utf8.AppendRune(out, r), data[size:]
	}
	return out
}
