// The counting job through the two C parsers, with namespaces on.
#include "peers.h"

#include <expat.h>
#include <libxml/parser.h>
#include <string.h>
#include <unistd.h>

static void on_text(void *data, const char *text, int size) { ((tally *)data)->text_bytes += size; }

static void on_expat_start(void *data, const char *name, const char **pairs) {
  tally *t = data;
  t->elements++;
  for (int i = 0; pairs[i] != NULL; i += 2) {
    t->attributes++;
    t->value_bytes += strlen(pairs[i + 1]);
  }
}

static void on_expat_end(void *data, const char *name) {}

bool count_with_expat(int file, tally *t) {
  const int piece = 64 << 10;
  XML_Parser parser = XML_ParserCreateNS(NULL, ' ');
  XML_SetUserData(parser, t);
  XML_SetElementHandler(parser, on_expat_start, on_expat_end);
  XML_SetCharacterDataHandler(parser, on_text);
  bool good = true;
  for (ssize_t got = 1; good && got > 0;) {
    got = read(file, XML_GetBuffer(parser, piece), piece);
    good = got >= 0 && XML_ParseBuffer(parser, got, got == 0) == XML_STATUS_OK;
  }
  XML_ParserFree(parser);
  return good;
}

// libxml2 keeps a document's entities only if its callbacks get the parser itself.
static tally *tally_of(void *parser) { return ((xmlParserCtxtPtr)parser)->_private; }

static void on_libxml2_text(void *parser, const xmlChar *text, int size) { tally_of(parser)->text_bytes += size; }

// libxml2 gives each attribute as five pointers, of which the last two bound the value.
static void on_libxml2_start(void *data, const xmlChar *local, const xmlChar *prefix, const xmlChar *uri,
                             int declared, const xmlChar **declarations, int count, int defaulted,
                             const xmlChar **attributes) {
  tally *t = tally_of(data);
  t->elements++;
  t->attributes += count;
  for (const xmlChar **a = attributes; count-- > 0; a += 5) t->value_bytes += a[4] - a[3];
}

static void on_libxml2_end(void *data, const xmlChar *local, const xmlChar *prefix, const xmlChar *uri) {}

static int read_file(void *file, char *into, int size) { return read(*(int *)file, into, size); }

bool count_with_libxml2(int file, tally *t) {
  xmlSAXHandler handler = {0};
  handler.initialized = XML_SAX2_MAGIC;
  handler.startElementNs = on_libxml2_start;
  handler.endElementNs = on_libxml2_end;
  handler.characters = handler.ignorableWhitespace = handler.cdataBlock = on_libxml2_text;
  xmlParserCtxtPtr parser = xmlCreateIOParserCtxt(&handler, NULL, read_file, NULL, &file, XML_CHAR_ENCODING_NONE);
  parser->_private = t;
  xmlCtxtUseOptions(parser, XML_PARSE_NOENT | XML_PARSE_NONET);
  bool good = xmlParseDocument(parser) == 0 && parser->wellFormed;
  xmlFreeParserCtxt(parser);
  return good;
}

bool tree_with_libxml2(int file) {
  xmlDocPtr document = xmlReadFd(file, NULL, NULL, XML_PARSE_NOENT | XML_PARSE_NONET);
  bool good = document != NULL;
  xmlFreeDoc(document);
  return good;
}
