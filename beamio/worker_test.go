package beamio_test

import (
	"bufio"
	"context"
	"encoding/xml"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/apache/beam/sdks/v2/go/pkg/beam"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/options/jobopts"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/register"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/runners/universal/extworker"
	"github.com/apache/beam/sdks/v2/go/pkg/beam/testing/passert"
	"github.com/matryer/is"

	"github.com/saxifrage-xml/saxifrage/beamio"
)

const workerVariable = "BEAMIO_TEST_WORKER"

// serveAsWorker prints the address of a pool of workers, and serves until its input ends.
func serveAsWorker() {
	ctx := context.Background()
	pool, err := extworker.StartLoopback(ctx, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(pool.EnvironmentConfig(ctx))
	_, _ = io.Copy(io.Discard, os.Stdin) // any end will do
}

// useWorkerProcess has the test's pipelines run in another process, whose ID it returns.
func useWorkerProcess(t *testing.T) int {
	t.Helper()
	is := is.New(t)
	command := exec.CommandContext(t.Context(), os.Args[0])
	command.Env = append(os.Environ(), workerVariable+"=1")
	_, err := command.StdinPipe()
	is.NoErr(err)
	output, err := command.StdoutPipe()
	is.NoErr(err)
	is.NoErr(command.Start())
	t.Cleanup(func() { _ = command.Wait() }) // the context has killed it
	address, err := bufio.NewReader(output).ReadString('\n')
	is.NoErr(err)

	*jobopts.EnvironmentType = "external"
	*jobopts.EnvironmentConfig = strings.TrimSpace(address)
	*jobopts.WorkerBinary = write(t, []byte("unused")) // or Beam builds one
	t.Cleanup(func() {
		*jobopts.EnvironmentType, *jobopts.EnvironmentConfig, *jobopts.WorkerBinary = "loopback", "", ""
	})
	return command.Process.Pid
}

type upper string

func (u *upper) UnmarshalText(text []byte) error {
	*u = upper(strings.ToUpper(string(text)))
	return nil
}

type event struct {
	XMLName xml.Name
	When    time.Time  `xml:"when,attr"`
	Until   *time.Time `xml:"until,attr"`
	Zero    *int       `xml:"zero,attr"`
	Absent  *int       `xml:"absent,attr"`
	Code    upper      `xml:"code,attr"`
	Others  []xml.Attr `xml:",any,attr"`
	Tags    []*tag     `xml:"tag"`
	unused  int        //nolint:unused // Beam must pass over it
}

func describeEvent(e *event) string {
	return fmt.Sprint(os.Getpid(), e.XMLName, e.When.Format(time.RFC3339), e.Until.Year(), *e.Zero, e.Absent, e.Code, e.Others, *e.Tags[0])
}

func registerUserTypes() {
	beam.RegisterType(reflect.TypeFor[event]())
	register.Function1x1(describeEvent)
	beam.RegisterType(reflect.TypeFor[book]())
	register.Function1x1(creatorOf)
}

func TestTypesAndOptionsReachAnotherProcess(t *testing.T) {
	const record = `<e when="2020-01-02T03:04:05+02:00" until="2021-01-01T00:00:00Z" zero="0" code="abc" x="y"><tag k="&" v="v"/></e>`
	doc := "<r xmlns='urn:r'><a>" + variedRows(150) + "</a><b>" + record + variedRows(150) + "<e zero='no'/></b></r>"
	name := write(t, bzipped(t, []byte(doc)))
	want := fmt.Sprint(useWorkerProcess(t), " {urn:r e}2020-01-02T03:04:05+02:002021 0 <nil>ABC[{{ x} y}] {& v}")
	counters, err := run(func(s beam.Scope) {
		good, bad := beamio.ReadWithFailures[*event](s, name, "e", beamio.RangeSize(60_000), repairs)
		passert.Equals(s, beam.ParDo(s, describeEvent, beam.Reshuffle(s, good)), want)
		passert.Count(s, beam.Reshuffle(s, bad), "failures", 1)
	})
	is.New(t).NoErr(err)
	is.New(t).Equal([]int64{counters["warnings"], counters["files-in-one-piece"]}, []int64{1, 0})
}
