package escl

import (
	"cmp"
	"context"
	"encoding/xml"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/eegbench/eegbench/scanner/source/internal/feed"
	"github.com/eegbench/eegbench/trace"
)

// unit is the protocol's unit of length, 1/300 inch.
const unit trace.Millimetres = 25.4 / 300

// maxJPEGLines is the most lines that a JPEG can have.
const maxJPEGLines = 65535

type capabilities struct {
	XMLName xml.Name `xml:"ScannerCapabilities"`
	Model   string   `xml:"MakeAndModel"`
	Flatbed *input   `xml:"Platen>PlatenInputCaps"`
	Feeder  *input   `xml:"Adf>AdfSimplexInputCaps"`
}

type input struct {
	MaxWidth, MaxHeight int
	Modes               []string `xml:"SettingProfiles>SettingProfile>ColorModes>ColorMode"`
	Formats             []string `xml:"SettingProfiles>SettingProfile>DocumentFormats>DocumentFormat"`
	ExtendedFormats     []string `xml:"SettingProfiles>SettingProfile>DocumentFormats>DocumentFormatExt"`
	Resolutions         []int    `xml:"SettingProfiles>SettingProfile>SupportedResolutions>DiscreteResolutions>DiscreteResolution>XResolution"`
	Range               *struct {
		Min, Max int
	} `xml:"SettingProfiles>SettingProfile>SupportedResolutions>ResolutionRange>XResolutionRange"`
}

// Prepare reads the device's capabilities and makes the job's ticket from them.
func (d *Driver) Prepare(ctx context.Context) (feed.Setup, error) {
	c, header, err := get[capabilities](ctx, d, "ScannerCapabilities")
	if err != nil {
		return feed.Setup{}, err
	}
	d.model = cmp.Or(strings.TrimSpace(c.Model), "eSCL scanner")
	d.localhost = header.Get("Server") == "HP_Compact_Server" ||
		d.model == "HP LaserJet MFP M630" || d.model == "HP Color LaserJet FlowMFP M578"
	d.feeder = d.settings.Input == feed.Feeder || d.settings.Input == feed.Any && c.Feeder != nil
	in, source, name := c.Flatbed, "Platen", feed.Flatbed
	if d.feeder {
		in, source, name = c.Feeder, "Feeder", feed.Feeder
	}
	if in == nil {
		return feed.Setup{}, fmt.Errorf("%s has no %s; change input", d.model, name)
	}
	d.ticket, err = in.ticket(source, d.settings)
	return feed.Setup{Model: d.model, Feeder: d.feeder}, err
}

// first returns the first wanted value that is offered. A device that lists
// nothing is asked for the fallback.
func first(offered []string, fallback string, wanted ...string) string {
	if len(offered) == 0 {
		return fallback
	}
	for _, w := range wanted {
		if slices.ContainsFunc(offered, func(o string) bool { return strings.TrimSpace(o) == w }) {
			return w
		}
	}
	return ""
}

func (in *input) ticket(source string, s feed.Settings) ([]byte, error) {
	if len(in.Resolutions) > 0 && !slices.Contains(in.Resolutions, s.DPI) {
		return nil, fmt.Errorf("it cannot scan at %d dpi; set dpi to one of %v", s.DPI, in.Resolutions)
	}
	if r := in.Range; r != nil && (s.DPI < r.Min || s.DPI > r.Max) {
		return nil, fmt.Errorf("it cannot scan at %d dpi; set dpi from %d to %d", s.DPI, r.Min, r.Max)
	}
	width, err := extent("page-width", s.Width, in.MaxWidth)
	if err != nil {
		return nil, err
	}
	height, err := extent("page-length", s.Length, in.MaxHeight)
	if err != nil {
		return nil, err
	}
	mode := first(in.Modes, "RGB24", "RGB24", "Grayscale8")
	if s.Grey {
		mode = first(in.Modes, "Grayscale8", "Grayscale8", "RGB24")
	}
	if mode == "" {
		return nil, fmt.Errorf("it offers neither colour nor grey, only %v", in.Modes)
	}
	offered := slices.Concat(in.Formats, in.ExtendedFormats)
	format := first(offered, "image/jpeg", "image/png", "image/jpeg", "image/tiff", "application/pdf")
	if format == "" {
		return nil, fmt.Errorf("it offers none of PNG, JPEG, TIFF and PDF, only %v", offered)
	}
	if format == "image/jpeg" && s.Length > 0 && height*s.DPI/300 > maxJPEGLines {
		return nil, fmt.Errorf("its JPEG cannot hold %g mm at %d dpi; lower page-length or dpi", s.Length, s.DPI)
	}
	extended := ""
	if len(in.ExtendedFormats) > 0 {
		extended = "<scan:DocumentFormatExt>" + format + "</scan:DocumentFormatExt>"
	}
	return fmt.Appendf(nil, ticketForm, width, height, source, mode, format, extended, s.DPI, s.DPI), nil
}

// extent converts a length to the protocol's unit. Zero means the most.
func extent(key string, length trace.Millimetres, most int) (int, error) {
	if most <= 0 {
		return 0, fmt.Errorf("it states no largest %s", key)
	}
	if limit := trace.Millimetres(most) * unit; length > limit+1 {
		return 0, fmt.Errorf("it would cut a page of %g mm at %.0f mm; lower %s", length, limit, key)
	}
	return min(cmp.Or(int(math.Round(float64(length/unit))), most), most), nil
}

// ticketForm is written out because devices match the prefixes literally.
const ticketForm = xml.Header + `<scan:ScanSettings xmlns:scan="http://schemas.hp.com/imaging/escl/2011/05/03" xmlns:pwg="http://www.pwg.org/schemas/2010/12/sm">
<pwg:Version>2.0</pwg:Version>
<pwg:ScanRegions><pwg:ScanRegion>
<pwg:ContentRegionUnits>escl:ThreeHundredthsOfInches</pwg:ContentRegionUnits>
<pwg:XOffset>0</pwg:XOffset><pwg:YOffset>0</pwg:YOffset>
<pwg:Width>%d</pwg:Width><pwg:Height>%d</pwg:Height>
</pwg:ScanRegion></pwg:ScanRegions>
<pwg:InputSource>%s</pwg:InputSource>
<scan:ColorMode>%s</scan:ColorMode>
<pwg:DocumentFormat>%s</pwg:DocumentFormat>%s
<scan:XResolution>%d</scan:XResolution><scan:YResolution>%d</scan:YResolution>
</scan:ScanSettings>
`
