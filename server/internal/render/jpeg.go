package render

import (
	"context"
	"encoding/binary"
	"image/jpeg"
	"io"

	"dopusk/server/internal/render/internal/tiff"
)

const (
	markerBaseline, markerSequential, markerScan, markerExif = 0xc0, 0xc1, 0xda, 0xe1

	maxSegments = 1000
	exifPrefix  = "Exif\x00\x00"
)

func openJPEG(ctx context.Context, file File) (document, error) {
	config, err := jpeg.DecodeConfig(readFromStart(ctx, file))
	if err != nil {
		return nil, err
	}
	turn, sequential := surveyJPEG(file)
	depth := depthOf(config.ColorModel)
	if !sequential { // every coefficient is kept until the last scan
		depth *= 5
	} else if depth == 4 { // RGB and CMYK are converted from a second image
		depth *= 2
	}
	return decodedWhole(file, config, depth, turn, jpeg.Decode)
}

// surveyJPEG reads the segments before the first scan. It leaves any damage for the decoder to judge.
func surveyJPEG(file File) (turn orientation, sequential bool) {
	at := int64(2)
	for range maxSegments {
		var head [4 + len(exifPrefix)]byte
		if _, err := file.ReadAt(head[:], at); err != nil || head[0] != 0xff || !hasLength(head[1]) || head[1] == markerScan {
			break
		}
		end := at + 2 + int64(binary.BigEndian.Uint16(head[2:]))
		switch marker, body := head[1], at+int64(len(head)); {
		case marker == markerBaseline, marker == markerSequential:
			sequential = true
		case marker == markerExif && string(head[4:]) == exifPrefix && end > body:
			turn = orientation(tiff.Orientation(io.NewSectionReader(file, body, end-body)))
		}
		at = end
	}
	return turn, sequential
}

func hasLength(marker byte) bool {
	return marker >= 0xc0 && marker < 0xd0 || marker >= 0xda && marker < 0xff
}
