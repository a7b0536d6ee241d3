// Command live answers each message of a stream as it arrives. The sender waits for each answer,
// so nothing would happen if an event waited for more input.
package main

import (
	"bufio"
	"fmt"
	"io"
	"log"
	"net"

	"github.com/saxifrage-xml/saxifrage/handler"
	"github.com/saxifrage-xml/saxifrage/sax"
)

func serve(conn net.Conn) error {
	p := sax.NewParser(&handler.Funcs{OnStartElement: func(e *handler.Element) (err error) {
		if id, ok := e.Attr("", "id"); ok {
			_, err = fmt.Fprintf(conn, "got %s %q\n", e.Name, id)
		}
		return err
	}}, sax.NoDoctype(), sax.MaxTokenSize(64<<10))
	if _, err := io.Copy(p, conn); err != nil {
		return err
	}
	return p.Close()
}

func send(conn net.Conn) error {
	answers := bufio.NewScanner(conn)
	for _, part := range []string{`<stream><ping id="1"/>`, `<ping id="2"/><pi`, `ng id="3"/></stream>`} {
		if _, err := io.WriteString(conn, part); err != nil {
			return err
		}
		answers.Scan()
		fmt.Println(answers.Text())
	}
	return conn.Close()
}

func main() {
	client, server := net.Pipe()
	go func() {
		if err := send(client); err != nil {
			log.Fatal(err)
		}
	}()
	if err := serve(server); err != nil {
		log.Fatal(err)
	}
}
