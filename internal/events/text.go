package events

import (
	"strings"

	"github.com/saxifrage-xml/saxifrage/handler"
)

// Text returns all the text inside the element whose start was the latest event. The source listens
// to more meanwhile, beside the content.
func (s *Stream) Text(more handler.Kind) (string, error) {
	defer s.Listen(s.Listen(handler.ContentKinds | more))
	var all textCollector
	if err := s.Feed(&all, &s.Latest().Element); err != nil {
		return "", err
	}
	return all.String(), nil
}

type textCollector struct {
	handler.Base
	strings.Builder
}

func (c *textCollector) Characters(text []byte) error {
	_, err := c.Write(text)
	return err
}
