package beamio

import (
	"context"
	"errors"
	"fmt"
	"io"
	"time"
)

// maxAttempts is how often a request to GCS or S3 is made before it fails its bundle.
const maxAttempts = 3

// requestTimeout bounds each attempt, its body included. Tests lower it.
var requestTimeout = time.Minute

var errBrokenBody = errors.New("the answer broke off")

// request calls attempt again if it runs out of time or its body breaks off. The clouds' clients repeat
// only what fails before the body starts, and have no timeout.
func request(ctx context.Context, attempt func(context.Context) error) (err error) {
	for range maxAttempts {
		limited, cancel := context.WithTimeout(ctx, requestTimeout)
		err = attempt(limited)
		mayRepeat := limited.Err() != nil || errors.Is(err, errBrokenBody)
		cancel()
		if err == nil || !mayRepeat || ctx.Err() != nil {
			return err
		}
	}
	return fmt.Errorf("gave up after %d attempts of at most %v: %w", maxAttempts, requestTimeout, err)
}

// readBody fills b from the body that get returns.
func readBody(ctx context.Context, b []byte, get func(context.Context) (io.ReadCloser, error)) (int, error) {
	err := request(ctx, func(ctx context.Context) error {
		body, err := get(ctx)
		if err != nil {
			return err
		}
		defer body.Close() //nolint:errcheck // only read
		if _, err := io.ReadFull(body, b); err != nil {
			return fmt.Errorf("%w: %w", errBrokenBody, err)
		}
		return nil
	})
	if err != nil {
		return 0, err
	}
	return len(b), nil
}
