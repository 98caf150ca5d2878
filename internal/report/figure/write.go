// The lab in a browser draws only SVG, and is smaller without the other formats.

//go:build !js

package figure

import (
	"fmt"
	"io"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgpdf"
)

// Formats lists the file formats, by their usual extensions.
var Formats = []string{"svg", "png", "pdf"}

// Write writes the figure in one of [Formats].
func (f Figure) Write(w io.Writer, format string) error {
	var file io.WriterTo
	var canvas vg.CanvasSizer
	switch format {
	case "svg":
		_, err := w.Write(f.SVG())
		return err
	case "png":
		const dpi = 300
		c := vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, f.height), vgimg.UseDPI(dpi))}
		file, canvas = c, c
	case "pdf":
		c := vgpdf.New(width, f.height)
		c.EmbedFonts(true)
		file, canvas = c, pdfCanvas{c}
	default:
		return fmt.Errorf("unknown figure format %q; use %s", format, strings.Join(Formats, ", "))
	}
	f.paint(canvas)
	_, err := file.WriteTo(w)
	return err
}
