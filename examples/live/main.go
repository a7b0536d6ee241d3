// Command live answers each message of a stream as it arrives. The sender waits for each answer,
// so nothing would happen if an event waited for more input. As in XMPP, <restart/> abandons the
// document, and a new one follows at once.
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
	var input io.Reader = conn
	for stream := 1; ; stream++ {
		restarted := false
		p := sax.NewParser(&handler.Funcs{OnStartElement: func(e *handler.Element) (err error) {
			if e.Name.Local == "restart" {
				restarted = true
				return handler.Stop
			}
			if id, ok := e.Attr("", "id"); ok {
				_, err = fmt.Fprintf(conn, "got %s %q in stream %d\n", e.Name, id, stream)
			}
			return err
		}}, sax.NoDoctype(), sax.MaxTokenSize(64<<10))
		if err := p.Parse(input); err != nil || !restarted {
			return err
		}
		input = io.MultiReader(p.Buffered(), input) // the parser may have read into the new document
	}
}

func send(conn net.Conn) error {
	answers := bufio.NewScanner(conn)
	for _, part := range []string{
		`<stream><ping id="1"/>`, `<ping id="2"/><pi`, `ng id="3"/>`, `<restart/><?xml version="1.0"?><stream><ping id="4"/></stream>`,
	} {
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
